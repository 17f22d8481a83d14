import type { ReactNode } from "react";
import { groupAt } from "@/app/_support/reads";
import { idFrom, orNotFound, type PageProps, signedIn } from "@/app/_support/session";
import { Holdings } from "@/components/access/holdings";
import { ListQuery } from "@/lib/base/page";
import { listHoldings } from "@/lib/read/rights/holders";

export default async function GroupAccessPage({ params, searchParams }: PageProps): Promise<ReactNode> {
  const [access, { id, kind, may }] = await Promise.all([signedIn(), idFrom(params).then(groupAt)]);
  return (
    <Holdings
      what={kind}
      mayLead={may.lead}
      id={id}
      holdings={await orNotFound(listHoldings(access, "group", id, ListQuery.parse(await searchParams).page))}
    />
  );
}
