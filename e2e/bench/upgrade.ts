import postgres from "postgres";
import { applyMigrations } from "@/db/migrate";
import { ADMIN_SETTINGS, newDatabase, startMuster } from "../support/server";
import { check, report, showTime, timed } from "./measure";
import { settle } from "./site";

/** Fills the tables of format 1 with the rows that one import of the workload left there. */
async function fill(sql, { people, groups, members }) {
  const made = sql`1, now(), 1, now()`;
  const groupId = (index) => people.length + index + 1;
  await sql`insert into change (at, door, summary) values (now(), 'import', '{}')`;
  await sql`
    insert into person select id, gen_random_uuid(), email, null, first, last, '', null, 'user', true, false, '{}',
      lower(first || ' ' || last || '  ' || email), ${made}
    from unnest(${people.map(({ email }) => email)}::text[], ${people.map(({ first }) => first)}::text[],
                ${people.map(({ last }) => last)}::text[]) with ordinality p(email, first, last, id)`;
  await sql`insert into login select email, id from person`;
  await sql`
    insert into grp select ${people.length}::int + id, gen_random_uuid(), 1, name, name, true, name, name, 'group', '', null,
      '[]', '{}', '{}', false, name || '  ' || name, ${made}
    from unnest(${groups}::text[]) with ordinality g(name, id)`;
  await sql`
    insert into membership (group_id, person_id, role, added_by, added_at) select *, 'member', 1, now()
    from unnest(${members.flatMap((list, group) => list.map(() => groupId(group)))}::int[],
                ${members.flat().map((person) => person + 1)}::int[])`;
  await sql`insert into group_change select group_id, 1, 'created', count(*), 0, 0, min(member_id), false from membership group by 1`;
  await sql`select setval('principal_id', ${groupId(groups.length)})`;
}

/** From the start of the process until it serves. */
export async function measureUpgrade(work) {
  const settings = { DATABASE_URL: await newDatabase(), ...ADMIN_SETTINGS };
  const sql = postgres(settings.DATABASE_URL, { max: 1, onnotice: () => {} });
  await sql.begin((tx) => applyMigrations(tx, "db/migrations", { upTo: 1 }));
  await fill(sql, work);
  await sql.end();
  await settle({ settings });

  let site;
  const time = await timed(async () => {
    site = await startMuster(settings);
  });
  check(site.run.stderr.includes("Upgrading the database"), "no progress was shown");
  const lines = (await site.export()).trim().split("\n");
  check(lines.filter((line) => line.startsWith("group-")).length === work.members.flat().length, "rows were lost");
  report("Upgrading a site of 10W from format 1", showTime(time), "", "< 5 min", time < 300_000);
  await site.stop();
}
