import type { ReactNode } from "react";
import { HistoryView } from "@/app/_support/history-view";
import { idFrom, type PageProps } from "@/app/_support/session";
import { HistoryQuery } from "@/lib/history/list";

export default async function GroupHistoryPage({ params, searchParams }: PageProps): Promise<ReactNode> {
  return <HistoryView query={HistoryQuery.parse({ ...(await searchParams), group: await idFrom(params) })} />;
}
