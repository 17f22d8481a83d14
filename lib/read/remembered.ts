// Answers that take a pass over the whole site are kept, and are brought up to date from the changes made since.

import { type SQL, sql } from "drizzle-orm";
import { db, inSnapshot, type Reader } from "@/db/connection";
import { ints } from "@/db/sql";
import { type Access, loadAccess } from "@/lib/access/access";
import { veilFor } from "@/lib/access/borrowing";
import { keyOfVeil } from "@/lib/graph/veil";
import { operator } from "@/lib/model/actor";
import type { Mark } from "@/lib/read/changes/mark";
import { isOnRecord, isSameChange, markOf, nextDate } from "@/lib/read/changes/mark";
import { type Touched, touchedSince } from "./changes/touched";

/** Everything that an answer reads must come through `reader`, so that it is true of exactly one change. */
export type Snapshot = Access & { reader: Reader };

/** It may depend only on the directory and on who is reading. */
type Question<T> = {
  whole: (snapshot: Snapshot) => Promise<T>;
  /** What `whole` would now give. It must leave `answer` as it is, since others may be reading that. */
  update?: (snapshot: Snapshot, answer: T, touched: Touched) => Promise<T>;
};

/** `until` is the next start or end date. */
type Kept<T> = { mark: Mark; until: string | null; rights: string; veil: string; answer: T };

const MOST_KEPT = 40;
const kept = new Map<string, Promise<Kept<unknown>>>();

/** The whole is worked out again once a start or an end date has come, or the reader's rights have changed. */
export async function remembered<T>(access: Access, name: string, question: Question<T>): Promise<T> {
  const asked = await markOf(db());
  const rights = rightsOf(access);
  const key = `${access.actor.personId} ${access.actor.folderId} ${name}`;
  const next = Promise.resolve(kept.get(key) as Promise<Kept<T>> | undefined).then((found) => {
    const old = found?.rights === rights ? found : undefined;
    // One that was begun after this was asked is new enough, whatever has changed since.
    if (old && (old.mark.now > asked.now || (isSameChange(old.mark, asked) && lasts(old, asked)))) return old;
    return inSnapshot((reader) => renewed({ ...access, reader }, question, old));
  });
  next.catch(() => kept.get(key) === next && kept.delete(key));
  // A map keeps the order of insertion, so the first is the one that has gone longest unused.
  kept.delete(key);
  kept.set(key, next);
  if (kept.size > MOST_KEPT) kept.delete(kept.keys().next().value ?? "");
  return (await next).answer;
}

/** For an answer that takes no account of who is asking, so that all readers share one copy. */
export async function rememberedForAll<T>(name: string, question: Question<T>): Promise<T> {
  return remembered(await loadAccess(operator("console")), name, question);
}

/** For a list of groups or of people, in no order. `find` gives those whose id passes `among`. */
export function rememberedList<Row extends { id: number }>(
  access: Access,
  name: string,
  subject: "groups" | "people",
  find: (snapshot: Snapshot, among: (id: SQL) => SQL) => Promise<Row[]>,
): Promise<Row[]> {
  return remembered(access, name, {
    whole: (snapshot) => find(snapshot, () => sql`true`),
    async update(snapshot, answer, touched) {
      const ids = new Set(touched[subject]);
      if (ids.size === 0) return answer;
      const found = await find(snapshot, (id) => sql`${id} = any(${ints(ids)})`);
      return answer.filter(({ id }) => !ids.has(id)).concat(found);
    },
  });
}

async function renewed<T>(snapshot: Snapshot, { whole, update }: Question<T>, old?: Kept<T>): Promise<Kept<T>> {
  const { reader } = snapshot;
  const mark = await markOf(reader);
  const veiled = await veilFor(snapshot);
  const state = { mark, rights: rightsOf(snapshot), veil: keyOfVeil(veiled) };
  if (update && old && old.veil === state.veil && lasts(old, mark)) {
    const touched = (await isOnRecord(reader, old.mark)) && (await touchedSince(reader, old.mark.number ?? 0));
    if (touched) {
      const dates = [old.until, await nextDate(reader, sql`added_by = any(${ints(touched.changes)})`)];
      const [until = null] = dates.filter(Boolean).sort();
      return { ...state, until, answer: await update(snapshot, old.answer, touched) };
    }
  }
  return { ...state, until: await nextDate(reader, sql`true`), answer: await whole(snapshot) };
}

const lasts = ({ until }: Kept<unknown>, { now }: Mark): boolean => until === null || until > now;

const rightsOf = ({ siteRole, groups, folders }: Access): string =>
  JSON.stringify([siteRole, ...[groups, folders].map((held) => [...held].sort(([a], [b]) => a - b))]);
