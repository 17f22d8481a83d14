import type { ComponentProps, ReactNode } from "react";
import { ChangeList } from "@/components/history/change-list";
import { HistoryFilters } from "@/components/history/history-filters";
import { MovementList } from "@/components/history/movement-list";
import { addressOf } from "@/components/list/address";
import { ExportMenu } from "@/components/list/export-menu";
import { MenuHeading, MenuItem } from "@/components/ui/menu";
import { Section } from "@/components/ui/page";
import { Pager } from "@/components/ui/paging";
import { listMovements } from "@/lib/history/indirect";
import { type HistoryQuery, listChanges } from "@/lib/history/list";
import { orNotFound, signedIn } from "./session";

/** History for the site, a group or a person. */
export async function HistoryView({
  query,
  subjects,
}: { query: HistoryQuery } & ComponentProps<typeof HistoryFilters>): Promise<ReactNode> {
  const access = await signedIn();
  const { group, person, from, to } = query;
  const [changes, movements] = await Promise.all([
    listChanges(access, query),
    subjects ? undefined : orNotFound(listMovements(access, query)),
  ]);
  const { timeZone } = access.settings;
  const list = (
    <>
      <ChangeList changes={changes.rows} filter={query} timeZone={timeZone} />
      <Pager page={changes.page} total={changes.total} />
    </>
  );
  return (
    <>
      <HistoryFilters subjects={subjects}>
        <ExportMenu list="history" query={query}>
          <MenuHeading>Everyone who had access</MenuHeading>
          <MenuItem href={addressOf("/report", { ...(group ? { group } : { person }), from, to })}>
            Access report
          </MenuItem>
        </ExportMenu>
      </HistoryFilters>
      {movements ? (
        <div className="mt-4 grid grid-cols-1 items-start gap-x-10 gap-y-8 xl:grid-cols-2">
          <Section title="Gained and lost through other groups">
            <MovementList movements={movements} timeZone={timeZone} />
          </Section>
          <Section title="Changes to this group">{list}</Section>
        </div>
      ) : (
        list
      )}
    </>
  );
}
