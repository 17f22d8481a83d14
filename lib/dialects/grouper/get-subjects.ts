import { z } from "zod";
import type { Access } from "@/lib/access/access";
import { parseInput } from "@/lib/changes/input";
import { searchGroups } from "@/lib/groups/catalogue";
import { searchPeople } from "@/lib/people/catalogue";
import { listOf, Text } from "@/lib/wire/lenient";
import type { Call } from "./call";
import { Words } from "./fields";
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
  const { wsSubjectLookups: lookups = [], searchString, sourceIds } = parseInput(GetSubjects, fields);
  if (lookups.length === 0 && !searchString) invalid("Give wsSubjectLookups or a searchString.");
  const named = await findSubjects(access, lookups);
  const searched = searchString ? (await search(access, searchString)).filter(inSources(sourceIds)) : [];
  const wsSubjects = [...named, ...searched].map((subject, index) =>
    wsSubject(subjectAttributeNames, subject, lookups[index]),
  );
  return { status: SUCCESS, body: { wsSubjects, subjectAttributeNames } };
}

async function search(access: Access, text: string): Promise<Subject[]> {
  const [people, groups] = await Promise.all([
    searchPeople(access, text.replaceAll("%", " "), MOST_FOUND),
    searchGroups(
      access,
      { test: { nameLike: text } },
      { sort: "path", descending: false, offset: 0, limit: MOST_FOUND },
    ),
  ]);
  return [...people.map(personSubject), ...groups.map(groupSubject)];
}
