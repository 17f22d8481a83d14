import type { ReactNode } from "react";
import { HistoryView } from "@/app/_support/history-view";
import { idFrom, type PageProps } from "@/app/_support/session";
import { HistoryQuery } from "@/lib/history/list";

export default async function PersonHistoryPage({ params, searchParams }: PageProps): Promise<ReactNode> {
  return <HistoryView query={HistoryQuery.parse({ ...(await searchParams), person: await idFrom(params) })} />;
}
