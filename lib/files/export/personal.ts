import { type SQL, sql } from "drizzle-orm";
import { inSnapshot } from "@/db/connection";
import { rows } from "@/db/sql";
import { type Access, recordsOf } from "@/lib/access/access";
import { requireSelfOrSysadmin } from "@/lib/access/policy";
import { folderIsVisible, mayOnGroup } from "@/lib/access/policy-sql";
import { timeOf } from "@/lib/graph/time";
import { PERSON } from "@/lib/model/columns";
import { HIDDEN_GROUP } from "@/lib/model/group";
import { readPerson } from "@/lib/read/people/read";

/** All that Muster holds about one person, for themselves or a sysadmin. It has no secret, and names no hidden group. */
export async function personalData(access: Access, personId: number): Promise<object> {
  requireSelfOrSysadmin(access, personId, "download someone else’s data");
  const { id } = await readPerson(access, personId);
  const own = sql`any(${recordsOf(id)})`;
  const group = sql`case when ${mayOnGroup(access, "view")} then g.path when g.id is not null then ${HIDDEN_GROUP} end as "group"`;
  const span = (row: string): SQL =>
    sql`${timeOf(sql.raw(`${row}.added_by`))} as added_at, ${timeOf(sql.raw(`${row}.removed_by`))} as removed_at`;
  const sections: Record<string, SQL> = {
    mergedRecords: sql`select ${PERSON} from person p where merged_into = ${id} order by id`,
    memberships: sql`select ${group}, m.role, m.starts_at as starts, m.ends_at as ends, m.reason, ${span("m")}
      from membership m join grp g on g.id = m.group_id where m.member_id = ${own} order by m.added_by, g.id`,
    rights: sql`select ${group}, case when f.id is not null and ${folderIsVisible(access)} then f.path end as folder, a.privilege, ${span("a")}
      from access_grant a left join grp g on g.id = a.group_id left join folder f on f.id = a.folder_id where a.holder_id = ${own} order by a.id`,
    // A merge that was undone left another person's details in its rows.
    edits: sql`select c.at, c.door, e.before, e.after from edit e join change c on c.id = e.change_id
      where e.subject = 'person' and e.subject_id = ${own} and not exists (
        select from edit other join person p on p.id = other.subject_id where other.change_id = c.id and other.subject = 'person'
          and ${id} in ((other.before ->> 'mergedInto')::int, (other.after ->> 'mergedInto')::int) and p.merged_into is distinct from ${id})
      order by c.number`,
    changesMade: sql`select number as id, at, door, source from change where actor_id = ${own} order by number`,
    requests: sql`select g.display_name as "group", q.kind, q.reason, q.status, q.answer, q.created_at, q.decided_at
                  from request q join grp g on g.id = q.group_id where q.person_id = ${own} order by q.id`,
    reviews: sql`select ${group}, d.keep as kept, d.decided_at from review v join grp g on g.id = v.group_id
                 join review_decision d on d.review_id = v.id and d.member_id = ${own} where v.status = 'completed' order by v.id`,
    signIn: sql`select password_hash is not null as has_password, code_secret is not null as has_authenticator, signed_in_at from account where person_id = ${own}`,
    providers: sql`select issuer, subject, created_at from provider_tie where person_id = ${own} order by 1, 2`,
    passkeys: sql`select name, created_at, used_at from passkey where person_id = ${id} order by 2`,
    browsers: sql`select method, browser, address, seen_at, expires_at from session where person_id = ${id} order by id`,
    // Where a sysadmin was, when they did something to this account, is not this person's data.
    securityLog: sql`select at, kind, detail, times, case when coalesce(actor_id, person_id) = person_id then browser end as browser,
      case when coalesce(actor_id, person_id) = person_id then address end as address from security_event where person_id = ${own} order by id`,
    tokens: sql`select name, read_only, created_at, expires_at, used_at from token where person_id = ${id} order by id`,
    sources: sql`select s.name as source, l.missing_since from listed_person l join source s on s.id = l.source_id where l.person_id = ${id} order by s.id`,
    targets: sql`select t.name as target, a.remote_id as id_there, a.is_made as made_by_muster, a.let_go_at
      from remote_account a join target t on t.id = a.target_id where a.person_id = ${own} and a.remote_id is not null order by t.id`,
    uploads: sql`select file_name, created_at from import_job where person_id = ${own} order by 2`,
  };
  return inSnapshot(async (tx) => {
    const [person] = await rows(
      tx,
      sql`select ${PERSON}, ${timeOf(sql`p.created_by`)} as created_at from person p where id = ${id}`,
    );
    const data: Record<string, unknown> = { format: "muster-personal-data", at: new Date().toISOString(), person };
    for (const [name, query] of Object.entries(sections)) data[name] = await rows(tx, query);
    return data;
  });
}
