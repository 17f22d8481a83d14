// The SQL that gave released people their sort keys must agree with the code that gives them now.
import { randomUUID } from "node:crypto";
import postgres from "postgres";
import { expect, inject, onTestFinished, test } from "vitest";
import { applyMigrations } from "@/db/migrate";
import { searchText } from "@/lib/base/normalize";
import { listedAs } from "@/lib/model/person";

const NAMES = [
  ["Émile", "van der Østergaard", ""],
  ["Student", "10", ""],
  ["", "Li 0000000000012", ""],
  ["Ada", "", ""],
  ["", "", ""],
  ["Bo", "Li", "Dr Bo 2"],
  ["小明", "王", ""],
  ["さくら", "山田", "Sakura"],
  ["민준", "김", ""],
  ["", "王小明", ""],
  ["Wen", "王", ""],
];

test("released people are found and ordered as new ones are", async () => {
  const [server, name] = [postgres(inject("postgresUrl"), { max: 1 }), `names_${randomUUID().replaceAll("-", "")}`];
  await server.unsafe(`create database ${name}`);
  const site = postgres(inject("postgresUrl").replace(/\/\w*$/, `/${name}`), {
    max: 1,
    transform: postgres.toCamel,
    onnotice: () => {},
  });
  onTestFinished(async () => {
    await site.end();
    await server.unsafe(`drop database ${name}`).finally(() => server.end());
  });
  const people = await site.begin(async (tx) => {
    await applyMigrations(tx, "db/migrations", { upTo: 1 });
    for (const [id, [first, last, shown]] of NAMES.entries()) {
      const [email, full] = [`p${id}@example.org`, `${first} ${last}`];
      await tx`insert into person (id, uuid, email, first_name, last_name, display_name, site_role, active, deleted, extras, search, created_by, changed_by, created_at, changed_at)
        values (${id + 1}, gen_random_uuid(), ${email}, ${first}, ${last}, ${shown}, 'user', true, false, '{}',
                ${searchText(shown || full.trim() || email, shown && full, email)}, 0, 0, now(), now())`;
    }
    await applyMigrations(tx, "db/migrations");
    return tx`select * from person`;
  });
  expect(people).toHaveLength(NAMES.length);
  for (const person of people) expect(person).toMatchObject(listedAs(person));
});
