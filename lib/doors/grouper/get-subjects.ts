import { z } from "zod";
import type { Access } from "@/lib/access/access";
import { listOf, Text } from "@/lib/base/lenient";
import { BY_NAME, BY_PATH } from "@/lib/read/query/condition";
import { searchGroups } from "@/lib/read/query/groups";
import { searchPeople } from "@/lib/read/query/people";
import type { Call } from "./call";
import { parseFields, Words } from "./fields";
import { nameResembles } from "./find";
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

const GetSubjects = z.object({ wsSubjectLookups: listOf(SubjectLookup), searchString: Text, sourceIds: Words });

/** Of people, and again of groups. */
const MOST_FOUND = 1000;

export async function getSubjects({ access, fields, subjectAttributeNames }: Call): Promise<Answer> {
  const { wsSubjectLookups: lookups = [], searchString, sourceIds } = await parseFields(GetSubjects, fields);
  if (lookups.length === 0 && !searchString) invalid("Give wsSubjectLookups or a searchString.");
  const named = await findSubjects(access, lookups);
  const searched = searchString ? (await search(access, searchString)).filter(inSources(sourceIds)) : [];
  const wsSubjects = [...named, ...searched].map((subject, index) =>
    wsSubject(subjectAttributeNames, subject, lookups[index]),
  );
  return { status: SUCCESS, body: { wsSubjects, subjectAttributeNames } };
}

async function search(access: Access, text: string): Promise<Subject[]> {
  const limit = MOST_FOUND;
  const [people, groups] = await Promise.all([
    searchPeople(access, { where: { matches: text.replaceAll("%", " ") }, order: BY_NAME, limit }, { findable: true }),
    searchGroups(access, { where: nameResembles(text), order: BY_PATH, limit }),
  ]);
  return [...people.rows.map(personSubject), ...groups.rows.map(groupSubject)];
}
