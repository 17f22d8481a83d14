// What identifies a person, now or at any time, and how to find it in other text.

import { sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { lower } from "@/db/letter-case";
import { ints, rows, texts } from "@/db/sql";
import { recordsOf } from "@/lib/access/access";
import { fold, keyOf } from "@/lib/base/normalize";
import { PERSON } from "@/lib/model/columns";
import { ERASED_NAME, erasedAddress, type Person } from "@/lib/model/person";
import { ERASABLE } from "@/lib/read/people/person-sql";
import { tellingId } from "@/lib/write/draft/identify";

export type Traces = {
  /** Of their record, and of those merged into it. */
  ids: number[];
  logins: string[];
  /** Text that holds none of these, in lower case, has nothing to redact. */
  needles: string[];
  /** Other deleted records with one of their logins or ids, which may be theirs or a predecessor's. */
  otherRecords: Person[];
  /** Puts a stand-in for what can be told from other text: addresses, uuids, whole names, and unusual usernames and ids. */
  redact(text: string): string;
  /** For a value that is known to name a person: whether it is one of their usernames or external ids. */
  isHandle(value: string): boolean;
  /** Whether the text has a username or an external id of theirs as a word, which may be by chance. */
  hasHandle(text: string): boolean;
  /** Whether a line of a file may be about them. It errs towards yes. */
  isNamedIn(line: string): boolean;
};

const escaped = (text: string): string => text.replace(/[.*+?^${}()|[\]\\/]/g, "\\$&");

/** A login or an id that is shorter would be found in most text, and says little alone. */
const SHORTEST = 3;

const EDGE = String.raw`[\p{L}\p{N}]`;
/** Any of the patterns, as whole words. */
const anyOf = (patterns: string[], flags: string): RegExp =>
  new RegExp(`(?<!${EDGE})(?:${patterns.join("|") || "(?!)"})(?!${EDGE})`, flags);

export async function tracesOf(personId: number): Promise<Traces> {
  const records = await rows<Person>(db(), sql`select ${PERSON} from person p where id = any(${recordsOf(personId)})`);
  const ids = records.map(({ id }) => id);
  const edits = await rows<{ id: number; before: Partial<Person> }>(
    db(),
    sql`select subject_id as id, before from edit where subject = 'person' and subject_id = any(${ints(ids)}) order by change_id desc`,
  );
  const versions = records.flatMap((record) => {
    const past = [record];
    for (const { id, before } of edits) if (id === record.id) past.push({ ...record, ...past.at(-1), ...before });
    return past;
  });
  const each = (values: (version: Person) => (string | null)[]): string[] => [
    ...new Set(versions.flatMap(values).flatMap((value) => value || [])),
  ];

  const everHeld = each(({ email, username, otherAddresses, otherUsernames }) => [
    email,
    username,
    ...otherAddresses,
    ...otherUsernames,
  ]);
  const everNamed = each(({ firstName, lastName, displayName }) => [
    firstName && lastName && `${firstName} ${lastName}`,
    displayName.includes(" ") ? displayName : null,
  ]);
  const everNumbered = each(({ externalId }) => [tellingId(externalId) ?? null]);
  // A login that has passed on, and a name or an id that someone shares, are that person's too.
  const others = await rows<{ key: string }>(
    db(),
    sql`select key from login where key = any(${texts(everHeld.map(keyOf))})
        union select ${lower(sql`external_id`)} from person where not deleted and external_id = any(${texts(everNumbered)})
        union select name from unnest(${texts(everNamed.map(fold))}) name where exists (
          select from person where not deleted and search > name || '  ' and search < name || ' !')`,
  );
  const isTheirsAlone = (key: string): boolean => !others.some((other) => other.key === key);
  const logins = everHeld.filter((login) => isTheirsAlone(keyOf(login)));
  const names = everNamed.filter((name) => isTheirsAlone(fold(name))).map((name) => name.split(/\s+/));
  const [addresses, uuids] = [logins.filter((login) => login.includes("@")), each(({ uuid }) => [uuid])];
  const handles = [
    ...logins.filter((login) => !login.includes("@")),
    ...everNumbered.filter((id) => isTheirsAlone(id.toLowerCase())),
  ];
  const lastNames = each(({ lastName }) => [fold(lastName)]).filter(({ length }) => length >= 4);
  // A plain word or number may as well be a subject or a room.
  const isUnusual = (handle: string): boolean =>
    (handle.length >= 5 && /\p{L}/u.test(handle) && /\d/.test(handle)) ||
    lastNames.some((name) => fold(handle) !== name && fold(handle).includes(name));
  const byHandle = anyOf(handles.filter(({ length }) => length >= SHORTEST).map(escaped), "iu");

  const inOrder = (words: string[]): string => words.map(escaped).join("[ ,._-]{1,2}");
  const standIns: [RegExp, string][] = [
    // Not as the end of a longer address, which would be someone else's.
    [
      anyOf(
        addresses.map((address) => `(?<![.+_-])${escaped(address)}(?![.-]${EDGE})`),
        "giu",
      ),
      erasedAddress(personId),
    ],
    [anyOf(uuids, "giu"), ERASED_NAME],
    [
      anyOf(
        handles.filter(isUnusual).map((handle) => `(?<![.+_-])${escaped(handle)}(?![.-]${EDGE}|[\\w.+-]*@)`),
        "giu",
      ),
      ERASED_NAME,
    ],
    [
      anyOf(
        names.flatMap((words) => [inOrder(words), inOrder(words.toReversed())]).map((name) => `${name}(?![\\w.+-]*@)`),
        "giu",
      ),
      ERASED_NAME,
    ],
  ];
  const telling = [...logins, ...uuids, ...each(({ externalId }) => [externalId])].filter(
    ({ length }) => length >= SHORTEST,
  );
  const byId = anyOf(
    telling.map((id) => escaped(fold(id))),
    "u",
  );
  const byName = names.map((words) => words.map((word) => anyOf([escaped(fold(word))], "u")));
  return {
    ids,
    logins,
    needles: [
      ...addresses,
      ...uuids,
      ...names.flatMap((words) => words.at(-1) ?? []),
      // A short one counts only as a whole value in JSON, or as the end of a reference.
      ...handles.flatMap((handle) => (handle.length >= SHORTEST ? handle : [`"${handle}"`, `/${handle}"`])),
    ],
    otherRecords: await deletedRecordsWith(everHeld, everNumbered, ids),
    isHandle: (value) => handles.some((handle) => keyOf(handle) === keyOf(value)),
    hasHandle: (text) => byHandle.test(text),
    redact: (text) => standIns.reduce((left, [pattern, standIn]) => left.replace(pattern, standIn), text),
    isNamedIn(line) {
      const folded = fold(line);
      return byId.test(folded) || byName.some((words) => words.every((word) => word.test(folded)));
    },
  };
}

function deletedRecordsWith(logins: string[], externalIds: string[], but: number[]): Promise<Person[]> {
  return rows<Person>(
    db(),
    sql`select ${PERSON} from person p where ${ERASABLE} and id <> all(${ints(but)}) and (external_id = any(${texts(externalIds)})
          or exists (select from unnest(array[email, username] || other_addresses || other_usernames) held, unnest(${texts(logins)}) theirs
                     where ${lower(sql`held`)} = ${lower(sql`theirs`)})) order by id`,
  );
}
