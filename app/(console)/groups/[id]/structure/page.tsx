import type { ReactNode } from "react";
import { groupAt } from "@/app/_support/reads";
import { idFrom, orNotFound, type PageProps, signedIn } from "@/app/_support/session";
import { Diagram } from "@/components/groups/diagram";
import { RuleActions } from "@/components/groups/rule-actions";
import { RuleWords } from "@/components/groups/rule-words";
import { readStructure, StructureQuery } from "@/lib/read/groups/structure";

export default async function StructurePage({ params, searchParams }: PageProps): Promise<ReactNode> {
  const [access, group] = await Promise.all([signedIn(), idFrom(params).then(groupAt)]);
  const structure = await orNotFound(readStructure(access, group.id, StructureQuery.parse(await searchParams)));
  const mayCompose = group.may.admin && group.kind !== "lab" && group.kind !== "entity";
  return (
    <div className="grid grid-cols-1 gap-4">
      <div className="flex flex-wrap items-center justify-between gap-3">
        <p className="min-w-0 text-muted wrap-anywhere">
          {group.rule ? (
            <>
              Everyone who is <RuleWords rule={group.rule} />.
            </>
          ) : (
            group.takesMembers && "Its members are kept by hand, and include everyone in the groups inside it."
          )}
        </p>
        {mayCompose && <RuleActions group={group} isEmpty={structure.people === 0 && structure.below.total === 0} />}
      </div>
      <Diagram name={group.displayName} structure={structure} />
    </div>
  );
}
