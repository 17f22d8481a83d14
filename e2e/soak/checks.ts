// What must be true afterwards. Each check returns what it found wrong.
import { isDeepStrictEqual } from "node:util";

const acknowledged = ({ status }) => status >= 200 && status < 300;

export async function writesThatAreWrong(sql, writes, mailed) {
  const sizes = new Map(
    await sql`select g.path, count(m.member_id)::int from grp g left join membership m on m.group_id = g.id and m.removed_by is null
              where not g.deleted group by 1`.values(),
  );
  const emails = new Set((await sql`select email from person where not deleted`.values()).flat());
  const summaries = new Map(await sql`select number, summary from change`.values());
  return writes.flatMap((write) => {
    const { kind, name, status, body, group, size, people = [], undo } = write;
    const wrong = (what) => [`${kind} ${name} (${status}): ${what}`];
    if (status === -1) return wrong("never answered");
    // Grouper answers 500 for a member that it refuses, such as one that would close a loop.
    if (status === 500 && kind !== "grouper") return wrong(JSON.stringify(body));
    if (body?.changeId && !isDeepStrictEqual(summaries.get(body.changeId), body.summary))
      return wrong(`change ${body.changeId} is not what was acknowledged`);
    if (!group && people.length === 0) return [];
    const present = people.filter((email) => emails.has(email));
    const isWhole = (!group || sizes.get(group) === size) && present.length === people.length;
    const isAbsent = !sizes.has(group) && present.length === 0;
    if (!isWhole && !isAbsent) return wrong("half there");
    if (undo && acknowledged(undo)) return isAbsent ? [] : wrong("there, though its undo was acknowledged");
    if (acknowledged(write) && !undo && !isWhole) return wrong("acknowledged, and lost");
    if (write.mailed && people.some((email) => mailed.has(email) !== isWhole))
      return wrong(isWhole ? "an invitation was lost" : "invited, but never created");
    return [];
  });
}

/** A writer that is always refused would pass every other check. */
export const writersThatNeverWrote = (kinds, writes) =>
  kinds
    .filter((kind) => !writes.some((write) => write.kind === kind && acknowledged(write)))
    .map((kind) => `Never acknowledged: ${kind}`);

/** Each query finds the rows that break one rule. */
const RULES = {
  "no loop": `with recursive above(id, top) as (
      select member_group_id, group_id from membership where member_group_id is not null and removed_by is null
      union select above.id, m.group_id from above join membership m on m.member_id = above.top and m.removed_by is null)
    select from above where id = top`,
  "the lab had a PI after every change": `select from group_change gc join grp g on g.id = gc.group_id and g.kind = 'lab' where not exists (
    select from membership m where m.group_id = g.id and m.role = 'pi' and m.added_by <= gc.change_id and coalesce(m.removed_by > gc.change_id, true))`,
  "numbers have no gap, and instants rise with them": `select from (
    select number, at, row_number() over w as place, lag(at) over w as before from change window w as (order by number)) c
    where number is distinct from place or at <= before`,
  "each change has the rows that it counts": `select from change c left join (select added_by as id, count(*) from membership group by 1) m using (id)
    where coalesce(m.count, 0) <> (summary ->> 'membersAdded')::int + (summary ->> 'membersChanged')::int`,
  "each row has its change": `select added_by from membership union select removed_by from membership where removed_by is not null
    union select created_by from person union select created_by from grp except select id from change`,
  "each person has their login":
    "select from person p where deleted = exists (select from login where person_id = p.id)",
  "nothing deleted is a member":
    "select from membership m join person p on p.id = m.person_id where m.removed_by is null and p.deleted",
  "no job is left": "select from job where kind like 'mail.%'",
};

export async function rulesThatAreBroken(sql) {
  const broken = [];
  for (const [rule, query] of Object.entries(RULES))
    if ((await sql.unsafe(query)).length > 0) broken.push(`Broken: ${rule}`);
  return broken;
}
