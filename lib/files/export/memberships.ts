import { sql } from "drizzle-orm";
import type { Reader } from "@/db/connection";
import { cursor } from "@/db/sql";
import { seenAttributes } from "@/lib/access/attributes";
import type { AttributeValues } from "@/lib/model/attribute";
import { termColumns } from "@/lib/model/columns";
import type { Membership, TermName } from "@/lib/model/fields/membership";
import { LOGIN } from "@/lib/read/people/person-sql";
import { membershipSources, type Scope } from "./scope";

/** The role is null on the one row that stands for a group without members. */
export type ExportedMembership = { [Name in TermName]: Membership[Name] | null } & {
  path: string;
  displayName: string;

  email: string | null;
  username: string | null;
  firstName: string | null;
  lastName: string | null;
  attributes: AttributeValues | null;
  memberPath: string | null;
  memberDisplayName: string | null;
};

/** Ordered by path and login, never by id, so that two sites with the same directory write the same file. */
export async function* exportedMemberships(tx: Reader, scope: Scope): AsyncGenerator<ExportedMembership[]> {
  for await (const { members, groups } of membershipSources(tx, scope))
    yield* cursor<ExportedMembership>(
      tx,
      sql`select g.path, g.display_name, p.email, p.username, p.first_name, p.last_name,
                 ${scope.attributes.length > 0 ? seenAttributes(scope.access) : sql`null`} as attributes,
                 child.path as member_path, child.display_name as member_display_name, ${termColumns("x")}
          from grp g left join (${members}) x on x.group_id = g.id
          left join person p on p.id = x.member_id left join grp child on child.id = x.member_id
          where ${groups} order by g.path_key, child.path_key nulls first, lower(${LOGIN} collate "C")`,
    );
}
