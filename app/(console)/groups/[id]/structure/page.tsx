import type { ReactNode } from "react";
import { groupAt } from "@/app/_support/reads";
import { idFrom, orNotFound, type PageProps, signedIn } from "@/app/_support/session";
import { AddToGroup } from "@/components/groups/add-to-group";
import { Diagram } from "@/components/groups/diagram";
import { FilterActions } from "@/components/groups/filter-actions";
import { RuleActions } from "@/components/groups/rule-actions";
import { RuleWords } from "@/components/groups/rule-words";
import { Uses } from "@/components/groups/uses";
import { Section } from "@/components/ui/page";
import { Pager } from "@/components/ui/paging";
import { holdsEverywhere, holdsSomewhere } from "@/lib/access/policy";
import { readStructure, StructureQuery } from "@/lib/read/groups/structure";
import { listUses } from "@/lib/read/groups/uses";
import { FilterWords } from "../filter-words";

export default async function StructurePage({ params, searchParams }: PageProps): Promise<ReactNode> {
  const [access, group] = await Promise.all([signedIn(), idFrom(params).then(groupAt)]);
  const pages = StructureQuery.parse(await searchParams);
  const [structure, uses] = await Promise.all([
    orNotFound(readStructure(access, group.id, pages)),
    group.may.admin && listUses(access, group.id, pages.uses),
  ]);
  const mayCompose = group.may.admin && group.kind !== "lab" && group.kind !== "entity";
  return (
    <div className="grid grid-cols-1 gap-4">
      <div className="flex flex-wrap items-center justify-between gap-3">
        <p className="min-w-0 text-muted wrap-anywhere">
          {group.rule ? (
            <>
              Everyone who is <RuleWords rule={group.rule} />.
            </>
          ) : group.hasFilter ? (
            <FilterWords access={access} group={group} />
          ) : (
            group.takesMembers && "Its members are kept by hand, and include everyone in the groups inside it."
          )}
        </p>
        <div data-actions className="flex flex-wrap gap-2">
          {holdsSomewhere(access, "update") && <AddToGroup id={group.id} name={group.displayName} />}
          {mayCompose && group.may.writeFilter && !group.rule && <FilterActions group={group} />}
          {mayCompose && !group.hasFilter && (
            <RuleActions group={group} isEmpty={structure.people === 0 && structure.below.total === 0} />
          )}
        </div>
      </div>
      <Diagram name={group.displayName} structure={structure} seesAll={holdsEverywhere(access, "read")} />
      {uses && uses.total > 0 && (
        <div id="uses" className="mt-2">
          <Section
            title="Where it is used"
            about="A borrowed use shows this group’s people only while whoever made it may see them, unless you keep it."
          >
            <Uses group={group} uses={uses.rows} timeZone={access.settings.timeZone} />
            <Pager name="uses" page={uses.page} total={uses.total} />
          </Section>
        </div>
      )}
    </div>
  );
}
