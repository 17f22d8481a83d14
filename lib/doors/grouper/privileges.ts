import { z } from "zod";
import { Flag, listOf, Text } from "@/lib/base/lenient";
import { type Privilege, STEM_PRIVILEGES, type Target } from "@/lib/model/grant";
import type { Intent } from "@/lib/model/intents/intent";
import { lookUpFolders } from "@/lib/read/query/folders";
import { lookUpGroups } from "@/lib/read/query/groups";
import { type HeldPrivilege, listPrivileges, personHolds, requireToSeeHolders } from "@/lib/read/rights/privileges";
import { afterReplacing, type Owner, onOf, questionAbout, revokingOthers, subjectResult } from "./assigning";
import { runBatch } from "./batch";
import type { Call } from "./call";
import { parseFields, Words, wordOf } from "./fields";
import { GroupLookup, lookupText, oneGroup, oneStem, required, StemLookup } from "./lookups";
import { groupWriter, showGroup, wsStem } from "./show";
import { type Answer, answerOf, cannotHonour, Failure, flag, invalid, type Wire } from "./status";
import { findSubjects, holderOf, SubjectLookup, subjectNotFound, subjectsWithIds, wsSubject } from "./subjects";

type Named = { name: string; on: Target; privilege: Privilege };

/** A folder's `read` and a group's `request` have no name in Grouper, so they are neither given nor listed here. */
const NAMES: Named[] = [
  ...(["admin", "update", "read", "view", "optin", "optout"] as const).map(
    (privilege): Named => ({ name: privilege, on: "group", privilege }),
  ),
  { name: "groupAttrRead", on: "group", privilege: "attrRead" },
  { name: "groupAttrUpdate", on: "group", privilege: "attrUpdate" },
  { name: "stemAdmin", on: "folder", privilege: "admin" },
  { name: "stem", on: "folder", privilege: "admin" },
  { name: "create", on: "folder", privilege: "create" },
  ...STEM_PRIVILEGES.map((privilege): Named => ({ name: privilege, on: "folder", privilege })),
];

const TYPES: Record<Target, string> = { group: "access", folder: "naming" };

const Privileges = z.object({
  wsGroupLookup: GroupLookup.optional(),
  wsStemLookup: StemLookup.optional(),
  wsSubjectLookups: listOf(SubjectLookup),
  privilegeNames: Words,
  privilegeType: Text,
  allowed: Flag,
  replaceAllExisting: Flag,
});

type Asking = z.infer<typeof Privileges> & { owner: Owner | undefined; on: Target | undefined; named: Named[] };

async function askingIn({ access, fields }: Call): Promise<Asking> {
  const request = await parseFields(Privileges, fields);
  const [group, stem] = [request.wsGroupLookup, request.wsStemLookup].map((lookup) =>
    lookupText(lookup) ? lookup : undefined,
  );
  const type = wordOf("privilegeType", request.privilegeType, ["access", "naming"]);
  const [onGroup, onFolder] = [group || type === "access", stem || type === "naming"];
  if (onGroup && onFolder) invalid("Ask about a group (access) or a stem (naming), not both.");
  const on = onGroup ? "group" : onFolder ? "folder" : undefined;
  const possible = NAMES.filter((each) => !on || each.on === on);
  const names = request.privilegeNames.map((name) =>
    wordOf(
      "privilegeName",
      name,
      possible.map((each) => each.name),
    ),
  );
  const named = [...new Set(names)].flatMap((name) => possible.filter((each) => each.name === name));
  return {
    ...request,
    on,
    named,
    owner: group ? await oneGroup(access, group) : stem && (await oneStem(access, stem)),
  };
}

export async function assignPrivileges(call: Call): Promise<Answer> {
  const { access, subjectAttributeNames } = call;
  const { owner, named, allowed, replaceAllExisting, wsSubjectLookups } = await askingIn(call);
  if (!owner) return invalid("Give a group or a stem.");
  if (allowed === undefined) return invalid("allowed must be T or F.");
  if (replaceAllExisting && !allowed) invalid("replaceAllExisting needs allowed to be T.");
  required("privilegeNames", named);
  const lookups = replaceAllExisting ? (wsSubjectLookups ?? []) : required("wsSubjectLookups", wsSubjectLookups);
  const subjects = await findSubjects(access, lookups);
  const pairs = lookups.flatMap((lookup, index) =>
    named.map((each) => ({ ...each, lookup, subject: subjects[index] })),
  );
  const steps = pairs.map(({ subject, privilege }): Intent[] => [
    { type: allowed ? "grant.give" : "grant.take", on: onOf(owner), holder: holderOf(subject), privilege },
  ]);
  if (replaceAllExisting)
    steps.push(
      await revokingOthers(
        access,
        owner,
        named.map(({ privilege }) => privilege),
        subjects,
      ),
    );
  const { outcome, failureAt } = await runBatch(call, steps);

  const changed = new Set(outcome.plan?.effects.grants.map(({ grant }) => `${grant.holderId} ${grant.privilege}`));
  const left = allowed
    ? []
    : await listPrivileges(access, {
        ...questionAbout(owner),
        memberIds: subjects.flatMap((subject) => subject?.id ?? []),
      });
  const remaining = new Set(left.map(({ memberId, privilege }) => `${memberId} ${privilege}`));
  const results = pairs.map(({ lookup, subject, name, on, privilege }, index) => {
    const key = `${subject?.id} ${privilege}`;
    const code = assignedCode(allowed, changed.delete(key), remaining.has(key));
    const { status, body } = subjectResult(call, failureAt(index) ?? { code }, subject, lookup);
    return { status, body: { ...body, privilegeName: name, privilegeType: TYPES[on], allowed: flag(allowed) } };
  });
  const target = "kind" in owner ? { wsGroup: await showGroup(call, owner) } : { wsStem: wsStem(owner) };
  const answer = answerOf(results, "PROBLEM_WITH_ASSIGNMENT", "assigning privileges", {
    ...target,
    subjectAttributeNames,
  });
  return replaceAllExisting ? afterReplacing(answer, failureAt(pairs.length)) : answer;
}

function assignedCode(allowed: boolean, changed: boolean, remains: boolean): string {
  if (allowed) return changed ? "SUCCESS_ALLOWED" : "SUCCESS_ALLOWED_ALREADY_EXISTED";
  if (changed) return remains ? "SUCCESS_NOT_ALLOWED_EXISTS_EFFECTIVE" : "SUCCESS_NOT_ALLOWED";
  return remains ? "SUCCESS_NOT_ALLOWED_DIDNT_EXIST_BUT_EXISTS_EFFECTIVE" : "SUCCESS_NOT_ALLOWED_DIDNT_EXIST";
}

export async function getPrivileges(call: Call): Promise<Answer> {
  const { access, subjectAttributeNames } = call;
  const {
    owner,
    on,
    named: [only, anotherName],
    wsSubjectLookups: [lookup, anotherLookup] = [],
  } = await askingIn(call);
  if (anotherName) cannotHonour("privilegeNames", "Ask about one privilege, or about all.");
  if (anotherLookup) cannotHonour("wsSubjectLookups", "Ask about one subject, or about all.");
  if (!owner && !lookup) invalid("Give a subject, a group or a stem.");
  const [subject] = lookup ? await findSubjects(access, [lookup]) : [];
  if (owner) requireToSeeHolders(access, owner, subject?.id);
  if (lookup && !subject) throw new Failure(subjectNotFound(lookup));

  const all = await listPrivileges(access, {
    on,
    ...(owner && questionAbout(owner)),
    memberIds: subject && [subject.id],
  });
  const held = all.filter((each) => !only || (each.on === only.on && each.privilege === only.privilege));
  let code = "SUCCESS";
  if (owner && subject && only) {
    const holds =
      subject.type === "person" ? await personHolds(access, subject.id, owner, only.privilege) : held.length > 0;
    code = holds ? "SUCCESS_ALLOWED" : "SUCCESS_NOT_ALLOWED";
  }
  return { status: { code }, body: { privilegeResults: await showPrivileges(call, held), subjectAttributeNames } };
}

async function showPrivileges(call: Call, held: HeldPrivilege[]): Promise<Wire[]> {
  const { access, subjectAttributeNames } = call;
  const targetsOn = (target: Target): number[] =>
    held.filter(({ on }) => on === target).map(({ targetId }) => targetId);
  const [subjects, groups, folders] = await Promise.all([
    subjectsWithIds(
      access,
      held.flatMap(({ memberId, holderId }) => [memberId, holderId]),
    ),
    lookUpGroups(access, { ids: targetsOn("group") }),
    lookUpFolders(access, { ids: targetsOn("folder") }),
  ]);
  const write = await groupWriter(call, targetsOn("group").map(groups.byId));
  return held.flatMap(({ on, targetId, privilege, memberId, holderId, granted }) => {
    const name = NAMES.find((each) => each.on === on && each.privilege === privilege)?.name;
    const [member, holder] = [subjects.get(memberId), subjects.get(holderId)];
    const [group, folder] = on === "group" ? [groups.byId(targetId)] : [undefined, folders.byId(targetId)];
    if (!name || !member || !holder) return [];
    return {
      privilegeName: name,
      privilegeType: TYPES[on],
      allowed: "T",
      revokable: flag(granted && memberId === holderId),
      wsSubject: wsSubject(subjectAttributeNames, member),
      ownerSubject: wsSubject(subjectAttributeNames, holder),
      wsGroup: group && write(group),
      wsStem: folder && wsStem(folder),
    };
  });
}
