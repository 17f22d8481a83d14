import type { ReactNode } from "react";
import { idFrom, orNotFound, type PageProps, signedIn } from "@/app/_support/session";
import { Holdings } from "@/components/access/holdings";
import { ListQuery } from "@/lib/base/page";
import { listHoldings } from "@/lib/read/rights/holders";

export default async function FolderAccessPage({ params, searchParams }: PageProps): Promise<ReactNode> {
  const [access, id] = await Promise.all([signedIn(), idFrom(params)]);
  return (
    <Holdings
      what="folder"
      id={id}
      holdings={await orNotFound(listHoldings(access, "folder", id, ListQuery.parse(await searchParams).page))}
    />
  );
}
