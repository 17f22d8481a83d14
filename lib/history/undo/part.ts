import { z } from "zod";
import type { MemberEffect } from "@/lib/model/effects";
import { Id } from "@/lib/model/refs";
import type { PastChange } from "./read-change";

/** What a change did to one group, to one member, or to that member of that group. With neither, all of it. */
export const Part = z.object({ groupId: Id.optional(), memberId: Id.optional() });
export type Part = z.infer<typeof Part>;

/**
 * The change itself if the part is all of it, and nothing if it is a merge, which has no parts. `withNewcomers` takes in
 * the people whom the change created for this part alone.
 */
export function partOf(past: PastChange, { groupId, memberId }: Part, withNewcomers: boolean): PastChange | undefined {
  if (!groupId && !memberId) return past;
  if (past.edits.some(({ before, after }) => before?.mergedInto || after?.mergedInto)) return undefined;
  const only = groupId && memberId ? undefined : (groupId ?? memberId);
  const isIn = (row: MemberEffect): boolean =>
    only ? row.groupId === only || row.memberId === only : row.groupId === groupId && row.memberId === memberId;
  const members = past.members.filter(isIn);
  const grants = past.grants.filter(
    ({ grant }) => grant.holderId === only || (grant.on === "group" && grant.targetId === only),
  );

  const newcomers = new Set(withNewcomers ? members.map((row) => row.memberId) : []);
  for (const row of past.members) if (!isIn(row)) newcomers.delete(row.memberId);
  const edits = past.edits.filter(({ subject, id, before }) =>
    subject === "person" && !before
      ? withNewcomers && (id === only || newcomers.has(id))
      : subject !== "folder" && id === only,
  );
  const isAll =
    members.length + grants.length + edits.length === past.members.length + past.grants.length + past.edits.length;
  return isAll ? past : { ...past, members, grants, edits };
}
