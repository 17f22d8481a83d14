import type { ComponentProps, ReactNode } from "react";
import { ChangeList } from "@/components/history/change-list";
import { HistoryFilters } from "@/components/history/history-filters";
import { Pager } from "@/components/ui/paging";
import { type HistoryQuery, listChanges } from "@/lib/history/list";
import { signedIn } from "./session";

/** History for the site, a group or a person. */
export async function HistoryView({
  query,
  subjects,
}: { query: HistoryQuery } & ComponentProps<typeof HistoryFilters>): Promise<ReactNode> {
  const access = await signedIn();
  const changes = await listChanges(access, query);
  return (
    <>
      <HistoryFilters subjects={subjects} />
      <ChangeList changes={changes.rows} filter={query} timeZone={access.settings.timeZone} />
      <Pager page={changes.page} total={changes.total} />
    </>
  );
}
