import { z } from "zod";
import { Flag, listOf, Text } from "@/lib/base/lenient";
import { mapItems } from "@/lib/base/pacing";
import { memberAction } from "@/lib/model/effects";
import type { Intent } from "@/lib/model/intents/intent";
import type { Outcome } from "@/lib/write/submit";
import { afterReplacing, revokingOthers, subjectResult } from "./assigning";
import { runBatch, successAs } from "./batch";
import type { Call } from "./call";
import { instantFrom, parseFields } from "./fields";
import { type List, listIn, membershipsIn } from "./lists";
import { GroupLookup, oneGroup, required } from "./lookups";
import { showGroup } from "./show";
import { type Answer, answerOf, invalid } from "./status";
import { findSubjects, holderOf, refOf, type Subject, SubjectLookup } from "./subjects";

export const OnMembers = z.object({ wsGroupLookup: GroupLookup.optional(), subjectLookups: listOf(SubjectLookup) });
const AddMember = OnMembers.extend({ replaceAllExisting: Flag, enabledTime: Text, disabledTime: Text });

export async function addMember(call: Call): Promise<Answer> {
  const { access, subjectAttributeNames } = call;
  const request = await parseFields(AddMember, call.fields);
  const lookups = request.replaceAllExisting
    ? (request.subjectLookups ?? [])
    : required("subjectLookups", request.subjectLookups);
  const { privilege } = listIn(call);
  const starts = instantFrom("enabledTime", request.enabledTime, access.settings.timeZone) ?? null;
  const ends = instantFrom("disabledTime", request.disabledTime, access.settings.timeZone) ?? null;
  const dates = starts || ends ? { starts, ends } : undefined;
  if (dates && privilege) invalid("A privilege cannot have dates.");
  const found = await oneGroup(access, request.wsGroupLookup);
  const group = { id: found.id };
  const subjects = await findSubjects(access, lookups);

  const steps = subjects.map((subject): Intent[] => [
    privilege
      ? { type: "grant.give", on: { group }, holder: holderOf(subject), privilege }
      : { type: "member.add", group, member: refOf(subject), ...dates },
  ]);
  if (request.replaceAllExisting)
    steps.push(
      privilege
        ? await revokingOthers(access, found, [privilege], subjects)
        : [{ type: "member.prune", group, people: true, groups: true }],
    );
  const { outcome, failureAt } = await runBatch(call, steps);

  const added = idsChanged(outcome, "added");
  const results = await mapItems(lookups, (lookup, index) => {
    const subject = subjects[index];
    const status =
      failureAt(index) ?? successAs(call, added.delete(subject?.id) ? "SUCCESS" : "SUCCESS_ALREADY_EXISTED");
    return subjectResult(call, status, subject, lookup);
  });
  const body = { wsGroupAssigned: await showGroup(call, found), subjectAttributeNames };
  const answer = answerOf(results, "PROBLEM_WITH_ASSIGNMENT", "users added to the group", body);
  return request.replaceAllExisting ? afterReplacing(answer, failureAt(lookups.length)) : answer;
}

export async function deleteMember(call: Call): Promise<Answer> {
  const { access, subjectAttributeNames } = call;
  const request = await parseFields(OnMembers, call.fields);
  const lookups = required("subjectLookups", request.subjectLookups);
  const list: List = { ...listIn(call), ways: ["nested", "rule"], period: undefined, enabled: "T" };
  const { privilege } = list;
  const found = await oneGroup(access, request.wsGroupLookup);
  const group = { id: found.id };
  const subjects = await findSubjects(access, lookups);
  const intentFor = (subject: Subject | undefined): Intent =>
    privilege
      ? { type: "grant.take", on: { group }, holder: holderOf(subject), privilege }
      : { type: "member.remove", group, member: refOf(subject) };
  const { outcome, failureAt } = await runBatch(
    call,
    subjects.map((subject) => [intentFor(subject)]),
  );

  const removed = idsChanged(outcome, "removed");
  const memberships = await membershipsIn(access, list, {
    groupIds: [group.id],
    memberIds: subjects.flatMap((subject) => subject?.id ?? []),
  });
  const remaining = new Set<number | undefined>(memberships.map(({ memberId }) => memberId));
  const results = await mapItems(lookups, (lookup, index) => {
    const subject = subjects[index];
    const code = `SUCCESS${removed.delete(subject?.id) ? "" : "_WASNT_IMMEDIATE"}${remaining.has(subject?.id) ? "_BUT_HAS_EFFECTIVE" : ""}`;
    return subjectResult(call, failureAt(index) ?? { code }, subject, lookup);
  });
  return answerOf(results, "PROBLEM_DELETING_MEMBERS", "users deleted from the group", {
    wsGroup: await showGroup(call, found),
    subjectAttributeNames,
  });
}

/** The members or holders whom the change added, or removed. */
function idsChanged({ plan }: Outcome, action: "added" | "removed"): Set<number | undefined> {
  if (!plan) return new Set();
  const { grants } = plan.effects;
  const members = plan.effects.members.filter(({ groupId }) => !plan.draft.groups.known(groupId).filter);
  return new Set([
    ...members.filter((effect) => memberAction(effect, plan.draft.now) === action).map(({ memberId }) => memberId),
    ...grants.filter(({ held }) => held === (action === "added")).map(({ grant }) => grant.holderId),
  ]);
}
