// Grouper's subjects: people, groups, and its two built-in ones.
import { z } from "zod";
import type { Access } from "@/lib/access/access";
import { Text } from "@/lib/base/lenient";
import { mapItems } from "@/lib/base/pacing";
import { EVERYONE } from "@/lib/model/grant";
import { nameOf, usernameOf } from "@/lib/model/person";
import type { MemberRef } from "@/lib/model/refs";
import { type GroupRecord, lookUpGroups } from "@/lib/read/query/groups";
import type { PersonRecord } from "@/lib/read/query/people";
import { peopleCalled, peopleWithIds } from "@/lib/read/query/people";
import { uuidFrom } from "./lookups";
import type { Status, Wire } from "./status";

export const SubjectLookup = z.object({ subjectId: Text, subjectIdentifier: Text, subjectSourceId: Text }).partial();
export type SubjectLookup = z.infer<typeof SubjectLookup>;

export type Subject = {
  type: "person" | "group" | "builtIn";
  /** Muster's id. */
  id: number;
  subjectId: string;
  sourceId: string;
  memberId: string | undefined;
  name: string;
  /** By name, in lower case. */
  attribute: (name: string) => string | null | undefined;
};

const PEOPLE = "muster";
const GROUP_SOURCES = ["g:gsa", "grouperEntities"];
const BUILT_IN_SOURCE = "g:isa";

/** Each site names its own sources of people, so every name that is not Grouper's own stands for Muster's people. */
const sourceFrom = (sourceId: string): string =>
  [...GROUP_SOURCES, BUILT_IN_SOURCE].includes(sourceId) ? sourceId : PEOPLE;

/** An empty list stands for every source. */
export function inSources(sourceIds: string[]): (subject: Subject) => boolean {
  const sources = new Set(sourceIds.map(sourceFrom));
  return ({ sourceId }) => sources.size === 0 || sources.has(sourceId);
}

export const bareUuid = (uuid: string): string => uuid.replaceAll("-", "");

function builtIn(id: number, subjectId: string, name: string): Subject {
  return {
    type: "builtIn",
    id,
    subjectId,
    sourceId: BUILT_IN_SOURCE,
    memberId: undefined,
    name,
    attribute: () => undefined,
  };
}

export const SYSTEM = builtIn(-1, "GrouperSystem", "GrouperSysAdmin");
const ALL = builtIn(EVERYONE, "GrouperAll", "EveryEntity");

const PERSON_ATTRIBUTES = new Map<string, "email" | "username" | "firstName" | "lastName">([
  ["email", "email"],
  ["mail", "email"],
  ["username", "username"],
  ["uid", "username"],
  ["loginid", "username"],
  ["firstname", "firstName"],
  ["givenname", "firstName"],
  ["lastname", "lastName"],
  ["sn", "lastName"],
]);

const GROUP_ATTRIBUTES = new Map<string, "description" | "name" | "displayName" | "displayPath">([
  ["description", "description"],
  ["extension", "name"],
  ["displayextension", "displayName"],
  ["displayname", "displayPath"],
]);

export function personSubject(person: PersonRecord): Subject {
  const subjectId = usernameOf(person);
  const attribute = (name: string): string | null | undefined => {
    const field = PERSON_ATTRIBUTES.get(name);
    return name === "description" ? subjectId : field && person[field];
  };
  return {
    type: "person",
    id: person.id,
    subjectId,
    sourceId: PEOPLE,
    memberId: bareUuid(person.uuid),
    name: nameOf(person),
    attribute,
  };
}

export function groupSubject(group: GroupRecord): Subject {
  const uuid = bareUuid(group.uuid);
  const attribute = (name: string): string | undefined => {
    const field = GROUP_ATTRIBUTES.get(name);
    return field && group[field];
  };
  const sourceId = group.kind === "entity" ? "grouperEntities" : "g:gsa";
  return { type: "group", id: group.id, subjectId: uuid, sourceId, memberId: uuid, name: group.path, attribute };
}

export const askedFor = (lookup: SubjectLookup): string => lookup.subjectId ?? lookup.subjectIdentifier ?? "";

/** One answer for each lookup. An id and an identifier are tried in the same way. */
export async function findSubjects(
  access: Access,
  lookups: SubjectLookup[],
  among?: GroupRecord,
): Promise<(Subject | undefined)[]> {
  const words = lookups.map(askedFor);
  const people = await peopleCalled(access, words, { opaque: true, asking: true, among });
  const others = words.filter((word, index) => !people.has(word) || lookups[index]?.subjectSourceId);
  const groups = await lookUpGroups(access, { paths: others, uuids: others.flatMap((word) => uuidFrom(word) ?? []) });
  return mapItems(lookups, (lookup) => {
    const word = askedFor(lookup);
    const source = lookup.subjectSourceId && sourceFrom(lookup.subjectSourceId);
    const allows = (...sources: string[]): boolean => !source || sources.includes(source);
    const special = [SYSTEM, ALL].find(({ subjectId }) => subjectId === word);
    if (special && allows(BUILT_IN_SOURCE)) return special;
    const person = people.get(word);
    if (person && allows(PEOPLE)) return personSubject(person);
    // Anyone may create a group at the top level, so a bare name there must not pass for a login that is not yet in use.
    const group =
      groups.byUuid(uuidFrom(word) ?? "") ?? (source || word.includes(":") ? groups.byPath(word) : undefined);
    return group && allows(...GROUP_SOURCES) ? groupSubject(group) : undefined;
  });
}

/** For members and holders. The groups that the reader may not view are left out. */
export async function subjectsWithIds(access: Access, ids: Iterable<number>): Promise<Map<number, Subject>> {
  const wanted = new Set(ids);
  const subjects = (await peopleWithIds(access, wanted)).map(personSubject);
  for (const { id } of subjects) wanted.delete(id);
  const others = (await lookUpGroups(access, { ids: wanted })).all.map(groupSubject);
  return new Map([ALL, ...subjects, ...others].map((subject) => [subject.id, subject]));
}

/** A subject that was not found is still sent to the planner, which says first whether the caller may ask at all. */
export const refOf = (subject: Subject | undefined): MemberRef =>
  subject && subject.type !== "builtIn" ? { id: subject.id, found: true } : { username: "" };

export const holderOf = (subject: Subject | undefined): MemberRef | "everyone" =>
  subject === ALL ? "everyone" : refOf(subject);

export const subjectNotFound = (lookup: SubjectLookup): Status => ({
  code: "SUBJECT_NOT_FOUND",
  message: `Cant find subject: '${askedFor(lookup)}'`,
});

export function wsSubject(attributeNames: string[], subject: Subject | undefined, lookup: SubjectLookup = {}): Wire {
  const identifierLookup = lookup.subjectIdentifier;
  if (!subject)
    return {
      id: askedFor(lookup),
      identifierLookup,
      sourceId: lookup.subjectSourceId,
      resultCode: "SUBJECT_NOT_FOUND",
      success: "F",
    };
  const { subjectId, sourceId, name, memberId } = subject;
  const attributeValues = attributeNames
    .map((each) => each.toLowerCase())
    .map((each) => (each === "name" ? name : (subject.attribute(each) ?? "")));
  return {
    id: subjectId,
    sourceId,
    name,
    memberId,
    identifierLookup,
    attributeValues,
    resultCode: "SUCCESS",
    success: "T",
  };
}
