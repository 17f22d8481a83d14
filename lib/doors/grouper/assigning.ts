// What assigning members and assigning privileges share.
import type { Access } from "@/lib/access/access";
import type { Privilege } from "@/lib/model/grant";
import type { Intent, IntentOf } from "@/lib/model/intents/intent";
import type { FolderRecord } from "@/lib/read/query/folders";
import type { GroupRecord } from "@/lib/read/query/groups";
import { listPrivileges, requireToSeeHolders } from "@/lib/read/rights/privileges";
import type { Call } from "./call";
import { type Answer, type Result, type Status, succeeded } from "./status";
import { holderOf, type Subject, type SubjectLookup, subjectNotFound, subjectsWithIds, wsSubject } from "./subjects";

export type Owner = GroupRecord | FolderRecord;

export const onOf = (owner: Owner): IntentOf<"grant.give">["on"] =>
  "kind" in owner ? { group: { id: owner.id } } : { folder: { id: owner.id } };

export const questionAbout = (owner: Owner): { on: "group" | "folder"; targetIds: number[] } => ({
  on: "kind" in owner ? "group" : "folder",
  targetIds: [owner.id],
});

/** Takes these privileges from every other holder that the caller can see. */
export async function revokingOthers(
  access: Access,
  owner: Owner,
  privileges: Privilege[],
  staying: (Subject | undefined)[],
): Promise<Intent[]> {
  requireToSeeHolders(access, owner);
  const kept = new Set(staying.map((subject) => subject?.id));
  const leaving = (await listPrivileges(access, questionAbout(owner))).filter(
    ({ granted, holderId, memberId, privilege }) =>
      granted && holderId === memberId && privileges.includes(privilege) && !kept.has(holderId),
  );
  const holders = await subjectsWithIds(
    access,
    leaving.map(({ holderId }) => holderId),
  );
  return leaving
    .filter(({ holderId }) => holders.has(holderId))
    .map(({ holderId, privilege }) => ({
      type: "grant.take",
      on: onOf(owner),
      holder: holderOf(holders.get(holderId)),
      privilege,
    }));
}

/** The removals of a replace have no item of their own, so their failure is the call's. */
export function afterReplacing(answer: Answer, failure: Status | undefined): Answer {
  if (!failure || failure.code === "TRANSACTION_ROLLED_BACK") return answer;
  const counts = succeeded(answer.status) ? "" : `${answer.status.message} `;
  return {
    ...answer,
    status: { code: "PROBLEM_WITH_ASSIGNMENT", message: `${counts}Nobody was removed. ${failure.message}` },
  };
}

/** A subject that was not found is named as the caller named it. */
export function subjectResult(call: Call, status: Status, subject: Subject | undefined, lookup: SubjectLookup): Result {
  return {
    status: status.code === "SUBJECT_NOT_FOUND" ? subjectNotFound(lookup) : status,
    body: { wsSubject: wsSubject(call.subjectAttributeNames, subject, lookup) },
  };
}
