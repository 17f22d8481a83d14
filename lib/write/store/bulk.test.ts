import { sql } from "drizzle-orm";
import fc from "fast-check";
import { expect, test } from "vitest";
import { db, inTransaction } from "@/db/connection";
import { errorCode } from "@/db/errors";
import { job } from "@/db/schema/jobs";
import { membership } from "@/db/schema/memberships";
import { attribute } from "@/db/schema/people";
import { rows } from "@/db/sql";
import { everything, given, idOf, withSite } from "@/lib/testing/site";
import { insertAll, updateAll } from "./bulk";

withSite();

const piece = fc.constantFrom(
  "\\",
  "\t",
  "\n",
  "\r",
  "\\N",
  "\\.",
  "\n\\.\n",
  '"',
  "'",
  "{",
  "}",
  ",",
  "NULL",
  " ",
  "é😀",
);
const text = fc.array(piece, { maxLength: 5 }).map((pieces) => pieces.join(""));

test("text, lists and JSON are stored as they were given, whatever they hold", async () => {
  const samples = fc.sample(fc.tuple(text, fc.array(text, { maxLength: 3 })), { seed: 1, numRuns: 3000 });
  const made = samples.map(([displayName, choices], index) => ({ id: index + 1, displayName, choices }));
  const rest = { type: "list", seenBy: "admins", editedBy: "admins", deleted: true, createdBy: 1, changedBy: 1 };
  const stored = () => rows(db(), sql`select id, display_name, choices from attribute order by id`);
  await inTransaction(async (tx) => {
    await insertAll(tx, attribute, made, (row) => ({
      ...row,
      ...rest,
      uuid: crypto.randomUUID(),
      name: "",
      nameKey: "",
    }));
    await insertAll(tx, job, made, (payload) => ({ kind: "test", payload }));
  });
  expect(await stored()).toEqual(made);
  expect((await rows(db(), sql`select payload from job order by id`)).map(({ payload }) => payload)).toEqual(made);

  const swapped = made.toReversed().map((row, index) => ({ ...row, id: index + 1 }));
  await inTransaction((tx) => updateAll(tx, attribute, swapped, (row) => row));
  expect(await stored()).toEqual(swapped);
});

test("the database keeps no membership of a person or a group that it lacks", async () => {
  await given({ lab: ["ada"], other: ["bo"] });
  const [lab, ada, bo] = await Promise.all(["lab", "ada", "bo"].map(idOf));
  const add = (ids) => (tx) =>
    insertAll(tx, membership, [ids], () => ({ groupId: lab, role: "member", addedBy: 1, ...ids }));
  const run = (statement) => (tx) => tx.execute(statement);
  const before = await everything();
  for (const breach of [
    add({ personId: 999_999 }),
    add({ personId: lab }),
    add({ memberGroupId: bo }),
    add({ personId: bo, groupId: ada }),
    run(sql`update membership set person_id = 999999 where person_id = ${ada}`),
    run(sql`with gone as (delete from login where person_id = ${ada}) delete from person where id = ${ada}`),
    run(sql`with gone as (delete from group_change where group_id = ${lab}) delete from grp where id = ${lab}`),
  ])
    expect(await inTransaction(breach).catch(errorCode)).toBe("23503");
  expect(await everything()).toEqual(before);

  await inTransaction(add({ personId: bo }));
  expect(await inTransaction(add({ personId: bo })).catch(errorCode)).toBe("23505");
});
