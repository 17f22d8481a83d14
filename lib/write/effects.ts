import { createHash } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import { pick } from "@/lib/base/maps";
import { everyItem } from "@/lib/base/pacing";
import type { Effects, RecordEffect } from "@/lib/model/effects";
import type { Membership } from "@/lib/model/fields/membership";
import { PLAIN_MEMBERSHIP, sameTerms, TERMS } from "@/lib/model/fields/membership";
import type { Draft } from "./draft/draft";
import type { Table } from "./draft/table";

export async function diff(draft: Draft): Promise<Effects> {
  const effects: Effects = {
    attributes: await diffTable(draft.attributes),
    folders: await diffTable(draft.folders),
    people: await diffTable(draft.people),
    groups: await diffTable(draft.groups),
    members: [],
    grants: [...draft.grants.edited.values()].flatMap(({ grant, before, held }) =>
      before === held ? [] : [{ grant, held }],
    ),
    unchanged: 0,
  };
  await everyItem(draft.memberships.named, ([groupId, members]) => {
    for (const [memberId, after] of members) {
      const before = draft.stored.memberships.get(groupId, memberId);
      if (sameTerms(before, after)) effects.unchanged++;
      else effects.members.push({ groupId, memberId, before, after });
    }
  });
  return effects;
}

async function diffTable<Row extends { id: number; deleted: boolean }>(
  table: Table<Row>,
): Promise<RecordEffect<Row>[]> {
  const effects: RecordEffect<Row>[] = [];
  await everyItem(table.edited.values(), (after) => {
    const stored = table.before(after.id);
    if (!stored) {
      if (!after.deleted) effects.push({ before: null, after });
      return;
    }
    const changed = (Object.keys(after) as (keyof Row)[]).filter(
      (field) => stored[field] !== after[field] && !isDeepStrictEqual(stored[field], after[field]),
    );
    if (changed.length > 0) effects.push({ before: pick(stored, changed), after });
  });
  return effects;
}

/** The new values of the fields that changed. */
export function changedFields<Row>({ before, after }: RecordEffect<Row>): Partial<Row> {
  return before ? pick(after, Object.keys(before) as (keyof Row)[]) : after;
}

export function countEffects(effects: Effects): number {
  return (
    effects.attributes.length +
    effects.folders.length +
    effects.people.length +
    effects.groups.length +
    effects.members.length +
    effects.grants.length
  );
}

/** Equal for two plans of one request exactly when they would do the same. */
export async function fingerprint(effects: Effects): Promise<string> {
  const hash = createHash("sha256");
  const termsText = (of: Membership): string => JSON.stringify(TERMS.map(([name]) => of[name]));
  const plain = termsText(PLAIN_MEMBERSHIP);
  const terms = (of: Membership | null): string => (of === PLAIN_MEMBERSHIP ? plain : of ? termsText(of) : "");
  await everyItem(
    [...effects.attributes, ...effects.folders, ...effects.people, ...effects.groups] as RecordEffect<{ id: number }>[],
    (effect) => {
      hash.update(JSON.stringify([effect.after.id, effect.before, changedFields(effect)]));
    },
  );
  let pending = "";
  await everyItem(
    effects.members,
    ({ groupId, memberId, before, after }) => {
      pending += `${groupId} ${memberId} ${terms(before)} ${terms(after)};`;
    },
    () => {
      hash.update(pending);
      pending = "";
    },
  );
  return hash.update(pending).update(JSON.stringify(effects.grants)).digest("base64url");
}
