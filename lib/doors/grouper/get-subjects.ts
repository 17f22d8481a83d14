import { z } from "zod";
import type { Access } from "@/lib/access/access";
import { listOf, Text } from "@/lib/base/lenient";
import { requireToAsk } from "@/lib/read/members/effective";
import { ALWAYS, BY_NAME, BY_PATH, type Condition } from "@/lib/read/query/condition";
import { type GroupRecord, searchGroups } from "@/lib/read/query/groups";
import { searchPeople } from "@/lib/read/query/people";
import type { Call } from "./call";
import { parseFields, Words } from "./fields";
import { nameResembles } from "./find";
import { listIn, membershipsIn } from "./lists";
import { GroupLookup, lookupText, oneGroup } from "./lookups";
import { showGroup } from "./show";
import { type Answer, invalid, SUCCESS } from "./status";
import {
  findSubjects,
  groupSubject,
  inSources,
  personSubject,
  type Subject,
  SubjectLookup,
  wsSubject,
} from "./subjects";

const GetSubjects = z.object({
  wsSubjectLookups: listOf(SubjectLookup),
  searchString: Text,
  sourceIds: Words,
  wsGroupLookup: GroupLookup.optional(),
});

/** Of people, and again of groups. */
const MOST_FOUND = 1000;

export async function getSubjects(call: Call): Promise<Answer> {
  const { access, subjectAttributeNames } = call;
  const request = await parseFields(GetSubjects, call.fields);
  const { wsSubjectLookups: lookups = [], searchString, sourceIds, wsGroupLookup } = request;
  if (lookups.length === 0 && !searchString) invalid("Give wsSubjectLookups or a searchString.");
  const group = lookupText(wsGroupLookup) ? await oneGroup(access, wsGroupLookup) : undefined;
  const named = await findSubjects(access, lookups, group);
  const members = group && (await membersOf(call, group, searchString ? undefined : named));
  const among = members ? { keys: { ids: members } } : ALWAYS;
  const searched = searchString ? (await search(access, searchString, among)).filter(inSources(sourceIds)) : [];
  const wsSubjects = [...named, ...searched].flatMap((subject, index) =>
    subject && members && !members.has(subject.id) ? [] : [wsSubject(subjectAttributeNames, subject, lookups[index])],
  );
  const wsGroup = group && (await showGroup(call, group));
  return { status: SUCCESS, body: { wsSubjects, wsGroup, subjectAttributeNames } };
}

async function membersOf(call: Call, group: GroupRecord, about?: (Subject | undefined)[]): Promise<Set<number>> {
  const list = listIn(call);
  const ids = about?.map((subject) => subject?.id);
  requireToAsk(call.access, group, list.right, ids);
  const between = { groupIds: [group.id], memberIds: ids?.filter((id) => id !== undefined) };
  return new Set((await membershipsIn(call.access, list, between)).map(({ memberId }) => memberId));
}

async function search(access: Access, text: string, among: Condition): Promise<Subject[]> {
  const limit = MOST_FOUND;
  const matches = text.replaceAll("%", " ");
  const [people, groups] = await Promise.all([
    searchPeople(access, { where: { all: [among, { matches }] }, order: BY_NAME, limit }, { findable: true }),
    searchGroups(access, { where: { all: [among, nameResembles(text)] }, order: BY_PATH, limit }),
  ]);
  return [...people.rows.map(personSubject), ...groups.rows.map(groupSubject)];
}
