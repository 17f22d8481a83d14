// The query in docs/moving.md, on tables that have those of Grouper's columns that it uses.
import { readFileSync } from "node:fs";
import { text } from "node:stream/consumers";
import postgres from "postgres";
import { newDatabase } from "./support/server";
import { expect, test, withMuster } from "./support/site";

const site = withMuster();
const [, QUERY] = /^```sql\n(.*?)^```/ms.exec(readFileSync("docs/moving.md", "utf8"));

const [PAST, FUTURE] = ["2020-01-01T12:00:00.000Z", "2090-06-30T12:00:00.000Z"];

const REGISTRY = `
  create table grouper_fields (id, name) as values ('m', 'members'), ('a', 'admins');
  create table grouper_groups (id, name) as values ('g1', 'bio:lab'), ('g2', 'bio:all'), ('g3', 'bio:both');
  create table grouper_members (id, subject_id, subject_source) as values
    (1, 'ada', 'ldap'), (2, 'bo', 'ldap'), (3, 'cy', 'ldap'), (4, 'dee', 'ldap'), (5, 'g1', 'g:gsa'), (6, 'GrouperSystem', 'g:isa');
  create table grouper_memberships (owner_group_id, member_id, field_id, mship_type, enabled, enabled_timestamp, disabled_timestamp) as values
    ('g1', 1, 'm', 'immediate', 'T', null, null),
    ('g1', 2, 'm', 'immediate', 'T', null, ${Date.parse(FUTURE)}),
    ('g1', 3, 'm', 'immediate', 'F', ${Date.parse(FUTURE)}, null),
    ('g1', 4, 'm', 'immediate', 'F', null, ${Date.parse(PAST)}),
    ('g1', 6, 'm', 'immediate', 'T', null, null),
    ('g2', 5, 'm', 'immediate', 'T', null, null),
    ('g2', 4, 'a', 'immediate', 'T', null, null),
    ('g3', 1, 'm', 'composite', 'T', null, null)`;

test("the manual's query brings Grouper's direct members, nesting and dates, and nothing else", async () => {
  const grouper = postgres(await newDatabase(), { max: 1 });
  await grouper.unsafe(REGISTRY);
  const csv = await text(await grouper.unsafe(`copy (${QUERY}) to stdout csv header`).readable());
  await grouper.end();

  expect(await site.import(csv)).toMatchObject({ status: 200, problems: [] });
  const { memberships } = JSON.parse(await site.export("format=json"));
  const instant = (given) => (given ? new Date(given).toISOString() : null);
  expect(
    memberships.map((each) => [each.group, each.person ?? each.memberGroup, instant(each.starts), instant(each.ends)]),
  ).toEqual([
    ["bio:all", "bio:lab", null, null],
    ["bio:lab", "ada", null, null],
    ["bio:lab", "bo", null, FUTURE],
    ["bio:lab", "cy", FUTURE, null],
  ]);
});
