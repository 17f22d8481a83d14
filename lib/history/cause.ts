// Why someone gained or lost a group, in words.
import type { Turn } from "@/lib/graph/dormancy";
import type { Cause } from "@/lib/graph/timeline";
import type { Deed } from "@/lib/read/changes/makers";
import type { Names } from "@/lib/read/search/names";
import type { Sentence } from "./sentence";

/** Present where it was the group's own dates that began or ended the edge. */
export const turnOf = ({ at, edge }: Cause): Turn | undefined => edge?.turns?.find((turn) => turn.at === at);

export const deedOf = (cause: Cause): Deed => ({
  changeId: (turnOf(cause) ?? cause).changeId,
  groupId: cause.edge?.parentId,
});

/** The groups that its words name. */
export const groupsIn = ({ edge }: Cause): number[] =>
  edge ? [edge.parentId, ...(edge.childIsGroup ? [edge.childId] : [])] : [];

/** "removed from Ng Lab", "Ng Lab was added to Biology" */
export function causeWords(cause: Cause, names: Names): Sentence {
  const { what, edge } = cause;
  if (!edge) return [what === "merged" ? "merged into another record" : what];
  const [group, inner] = [names.member(edge.parentId), edge.childIsGroup && names.member(edge.childId)];
  const turn = turnOf(cause);
  if (turn)
    return turn.changeId ? ["the dates of ", group, " were changed"] : [group, turn.dormant ? " ended" : " started"];
  if (edge.operator) return ["the rule of ", group, what === "added" ? " was set" : " was changed"];
  if (what === "added" || what === "removed")
    return [...(inner ? [inner, " was "] : []), what === "added" ? "added to " : "removed from ", group];
  const whose: Sentence = inner ? ["the membership of ", inner, " in ", group] : ["membership of ", group];
  return [...whose, what === "changed" ? " was changed" : ` ${what}`];
}
