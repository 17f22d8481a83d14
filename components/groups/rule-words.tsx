import type { ReactNode } from "react";
import { Name } from "@/components/ui/named";
import { compositeWords } from "@/lib/model/group";
import type { GroupView } from "@/lib/read/groups/read";

/** "in both A and B", with the two groups linked. */
export function RuleWords({ rule }: { rule: NonNullable<GroupView["rule"]> }): ReactNode {
  const [before, between] = compositeWords(rule.operator, "|", "|").split("|");
  return (
    <>
      {before}
      <Name of={rule.left} />
      {between}
      <Name of={rule.right} />
    </>
  );
}
