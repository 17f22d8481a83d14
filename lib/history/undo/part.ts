import { z } from "zod";
import type { MemberEffect } from "@/lib/model/effects";
import { Id } from "@/lib/model/refs";
import type { PastChange } from "./read-change";

/** What a change did to one group, to one member, or to that member of that group. With neither, all of it. */
export const Part = z.object({ groupId: Id.optional(), memberId: Id.optional() });
export type Part = z.infer<typeof Part>;

/** How much of a change is the undoer's to know of and to take back: all of it, or else what it did in these groups. */
export type Reach = "all" | Set<number>;

/** The change itself if the part is all of it. Nothing for one that cannot be taken apart: a merge, or one that changed a rule. */
export function partOf(past: PastChange, { groupId, memberId }: Part, reach: Reach): PastChange | undefined {
  if (!groupId && !memberId) return past;
  const withNewcomers = reach === "all";
  const reaches = (id: number): boolean => reach === "all" || reach.has(id);
  const only = groupId && memberId ? undefined : (groupId ?? memberId);
  const isIn = (row: MemberEffect): boolean =>
    only ? row.groupId === only || row.memberId === only : row.groupId === groupId && row.memberId === memberId;
  const members = past.members.filter((row) => isIn(row) && reaches(row.groupId));
  const grants = past.grants.filter(({ grant: { on, targetId, holderId } }) =>
    on === "group"
      ? (holderId === only || targetId === only) && reaches(targetId)
      : holderId === only && reach === "all",
  );

  const newcomers = new Set(withNewcomers ? members.map((row) => row.memberId) : []);
  for (const row of past.members) if (!isIn(row)) newcomers.delete(row.memberId);
  const edits = past.edits.filter(({ subject, id, before }) =>
    subject === "person" && !before
      ? withNewcomers && (id === only || newcomers.has(id))
      : subject !== "folder" && id === only && reaches(id),
  );
  const isAll =
    members.length + grants.length + edits.length === past.members.length + past.grants.length + past.edits.length;
  if (isAll) return past;
  const isOnePiece = past.edits.some(
    ({ before, after }) => before?.mergedInto || after?.mergedInto || (before && "composite" in before),
  );
  return isOnePiece ? undefined : { ...past, members, grants, edits };
}
