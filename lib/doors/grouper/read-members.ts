// The four ways to ask who is in what.
import { z } from "zod";
import { listOf, Text } from "@/lib/base/lenient";
import { entry } from "@/lib/base/maps";
import { pathKey } from "@/lib/model/folder";
import { parseInput } from "@/lib/model/input";
import { type EffectiveMembership, requireToAsk, type Way } from "@/lib/read/members/effective";
import { type GroupRecord, lookUpGroups } from "@/lib/read/query/groups";
import { subjectResult } from "./assigning";
import type { Call } from "./call";
import { OnMembers } from "./edit-members";
import { parseFields, Words } from "./fields";
import { type List, listIn, membershipsIn } from "./lists";
import {
  GroupLookup,
  groupFinder,
  groupNotFound,
  lookupText,
  oneGroup,
  oneStem,
  required,
  StemLookup,
} from "./lookups";
import { isDeep, memberSortOf, Paging, pageOf, sortOf } from "./paging";
import { groupWriter, showGroup } from "./show";
import {
  type Answer,
  answerOf,
  attempt,
  cannotHonour,
  Failure,
  flag,
  invalid,
  type Result,
  SUCCESS,
  type Wire,
} from "./status";
import {
  bareUuid,
  findSubjects,
  inSources,
  type Subject,
  SubjectLookup,
  subjectNotFound,
  subjectsWithIds,
  wsSubject,
} from "./subjects";

const Scope = z.object({ scope: Text, wsStemLookup: StemLookup.optional(), stemScope: Text });
const GetMembers = Paging.extend({ wsGroupLookups: listOf(GroupLookup), sourceIds: Words });
const GetGroups = Paging.extend({ subjectLookups: listOf(SubjectLookup) });
const GetMemberships = GetMembers.extend({ wsSubjectLookups: listOf(SubjectLookup), fieldType: Text });

const idsOf = (found: ({ id: number } | undefined)[]): number[] => found.flatMap((each) => each?.id ?? []);

export async function hasMember(call: Call): Promise<Answer> {
  const { access, subjectAttributeNames } = call;
  const request = await parseFields(OnMembers, call.fields);
  const lookups = required("subjectLookups", request.subjectLookups);
  const list = listIn(call);
  if (list.period && (list.ways.length < 3 || call.groupDetail))
    invalid("A point in time cannot be combined with a memberFilter or includeGroupDetail.");
  const group = await oneGroup(access, request.wsGroupLookup);
  const subjects = await findSubjects(access, lookups, group);
  requireToAsk(
    access,
    group,
    list.right,
    subjects.map((subject) => subject?.id),
  );
  const members = new Set(
    (await membershipsIn(access, list, { groupIds: [group.id], memberIds: idsOf(subjects) })).map(
      ({ memberId }) => memberId,
    ),
  );
  const results = lookups.map((lookup, index) => {
    const subject = subjects[index];
    const status = {
      code: subject && members.has(subject.id) ? "IS_MEMBER" : "IS_NOT_MEMBER",
      code2: subject ? undefined : "SUBJECT_NOT_FOUND",
    };
    return subjectResult(call, status, subject, lookup);
  });
  return { status: SUCCESS, results, body: { wsGroup: await showGroup(call, group), subjectAttributeNames } };
}

export async function getMembers(call: Call): Promise<Answer> {
  const { access, subjectAttributeNames } = call;
  const request = await parseFields(GetMembers, call.fields);
  const lookups = required("wsGroupLookups", request.wsGroupLookups);
  const list = listIn(call);
  const sort = memberSortOf(request);
  const find = await groupFinder(access, lookups);
  const asked = lookups.map((lookup) =>
    attempt(() => {
      const group = find(lookup) ?? groupNotFound(lookup);
      requireToAsk(access, group, list.right);
      return group;
    }),
  );
  const groups = asked.flatMap((group) => (group instanceof Failure ? [] : [group]));
  const memberships = await membershipsIn(access, list, { groupIds: idsOf(groups) });
  const subjects = await subjectsWithIds(
    access,
    memberships.map(({ memberId }) => memberId),
  );
  const membersOf = linked(memberships, "groupId", ({ memberId }) => subjects.get(memberId));
  const write = await groupWriter(call, groups);
  const results = asked.map((group): Result => {
    if (group instanceof Failure) return { status: group.status, body: {} };
    const page = pageOf(membersOf(group.id).filter(inSources(request.sourceIds)), request, sort);
    return {
      status: SUCCESS,
      body: { wsGroup: write(group), wsSubjects: page.map((subject) => wsSubject(subjectAttributeNames, subject)) },
    };
  });
  return answerOf(results, "PROBLEM_GETTING_MEMBERS", "getting members for groups", { subjectAttributeNames });
}

export async function getGroups(call: Call): Promise<Answer> {
  const { access, subjectAttributeNames } = call;
  const request = await parseFields(GetGroups, call.fields);
  const lookups = required("subjectLookups", request.subjectLookups);
  const sort = sortOf(request);
  const subjects = await findSubjects(access, lookups);
  const memberships = await membershipsIn(access, listIn(call), { memberIds: idsOf(subjects) });
  const groups = await groupsInScope(call, memberships);
  const groupsOf = linked(memberships, "memberId", ({ groupId }) => groups.get(groupId));
  const write = await groupWriter(call, [...groups.values()]);
  const results = lookups.map((lookup, index): Result => {
    const subject = subjects[index];
    const { status, body } = subjectResult(call, subject ? SUCCESS : subjectNotFound(lookup), subject, lookup);
    return {
      status,
      body: { ...body, wsGroups: subject && pageOf(groupsOf(subject.id), request, sort).map(write) },
    };
  });
  return answerOf(results, "PROBLEM_RETRIEVING_GROUPS", "getting groups for subjects", { subjectAttributeNames });
}

export async function getMemberships(call: Call): Promise<Answer> {
  const { access, subjectAttributeNames } = call;
  const request = await parseFields(GetMemberships, call.fields);
  const { wsGroupLookups = [], wsSubjectLookups = [] } = request;
  if (wsGroupLookups.length + wsSubjectLookups.length === 0) invalid("Give at least one group or one subject.");
  const list = listIn(call);
  if (request.fieldType && request.fieldType.toLowerCase() !== listTypeOf(list))
    cannotHonour("fieldType", "It must be list for the members, or access with a fieldName such as admins.");
  const sort = sortOf(request);
  const find = await groupFinder(access, wsGroupLookups);
  const named = wsGroupLookups.map((lookup) => find(lookup) ?? groupNotFound(lookup, "group"));
  const about = wsSubjectLookups.length > 0 ? await findSubjects(access, wsSubjectLookups, named[0]) : undefined;
  for (const group of named)
    requireToAsk(
      access,
      group,
      list.right,
      about?.map((subject) => subject?.id),
    );
  const missing = wsSubjectLookups.find((_, index) => !about?.[index]);
  if (missing && !about?.some(Boolean)) throw new Failure(subjectNotFound(missing));

  const memberships = await membershipsIn(access, list, {
    groupIds: named.length > 0 ? idsOf(named) : undefined,
    memberIds: about && idsOf(about),
  });
  const groups = await groupsInScope(call, memberships);
  const subjects = await subjectsWithIds(
    access,
    memberships.map(({ memberId }) => memberId),
  );
  const isWanted = inSources(request.sourceIds);
  const all = memberships.flatMap((membership) => {
    const [group, subject] = [groups.get(membership.groupId), subjects.get(membership.memberId)];
    return group && subject && isWanted(subject) ? [{ membership, group, subject }] : [];
  });
  const page = pageOf(all, request, { of: ({ group }) => sort.of(group) });
  const shown = [...new Set(page.map(({ group }) => group))];
  const body = {
    wsMemberships: page.map(({ membership, group, subject }) => wsMembership(call, list, membership, group, subject)),
    wsGroups: shown.map(await groupWriter(call, shown)),
    wsSubjects: [...new Set(page.map(({ subject }) => subject))].map((subject) =>
      wsSubject(subjectAttributeNames, subject),
    ),
    subjectAttributeNames,
  };
  return { status: SUCCESS, body };
}

const listTypeOf = ({ privilege }: List): string => (privilege ? "access" : "list");

const MEMBERSHIP_TYPES: Record<Way, string> = { direct: "immediate", nested: "effective", rule: "composite" };

function wsMembership(
  { showTime }: Call,
  list: List,
  { way, dates, lapsed }: EffectiveMembership,
  group: GroupRecord,
  subject: Subject,
): Wire {
  return {
    membershipId: [group.id, subject.id, list.name, MEMBERSHIP_TYPES[way]].join(":"),
    membershipType: MEMBERSHIP_TYPES[way],
    groupId: bareUuid(group.uuid),
    groupName: group.path,
    subjectId: subject.subjectId,
    subjectSourceId: subject.sourceId,
    memberId: subject.memberId,
    listName: list.name,
    listType: listTypeOf(list),
    enabled: flag(!lapsed),
    enabledTime: showTime(dates?.startsAt),
    disabledTime: showTime(dates?.endsAt),
    createTime: showTime(dates?.addedAt),
  };
}

/** For each id at one end of the memberships, what is at the other: once, however many ways lead there. */
function linked<Other>(
  memberships: EffectiveMembership[],
  end: "groupId" | "memberId",
  otherOf: (membership: EffectiveMembership) => Other | undefined,
): (id: number) => Other[] {
  const others = new Map<number, Set<Other>>();
  for (const membership of memberships) {
    const other = otherOf(membership);
    if (other) entry(others, membership[end], () => new Set()).add(other);
  }
  return (id) => [...(others.get(id) ?? [])];
}

/** Whether the text begins with the first piece, and has the others after it in order. */
function beginsLike(text: string, [first = "", ...others]: string[]): boolean {
  let end = first.length;
  return (
    text.startsWith(first) &&
    others.every((piece) => {
      const start = text.indexOf(piece, end);
      end = start + piece.length;
      return start >= 0;
    })
  );
}

/** The groups of these memberships that lie within the request's name prefix and stem. */
async function groupsInScope(
  { access, fields }: Call,
  memberships: EffectiveMembership[],
): Promise<Map<number, GroupRecord>> {
  const { scope = "", wsStemLookup, stemScope } = parseInput(Scope, fields);
  const stem = wsStemLookup && lookupText(wsStemLookup) ? await oneStem(access, wsStemLookup) : undefined;
  const deep = isDeep("stemScope", stemScope, true);
  const pieces = pathKey(scope).split("%");
  const ids = [...new Set(memberships.map(({ groupId }) => groupId))];
  const found = await lookUpGroups(access, { ids });
  const groups = ids
    .flatMap((id) => found.byId(id) ?? [])
    .filter(
      ({ path, lineage, folderId }) =>
        beginsLike(pathKey(path), pieces) && (!stem || (deep ? lineage.includes(stem.id) : folderId === stem.id)),
    );
  return new Map(groups.map((group) => [group.id, group]));
}
