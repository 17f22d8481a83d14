// What the names in a condition stand for, when it is about a person.

import { type SQL, sql } from "drizzle-orm";
import { rows } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { seenAttributes } from "@/lib/access/attributes";
import { keepsPeople } from "@/lib/access/policy";
import { mayOnGroup } from "@/lib/access/policy-sql";
import { keyOf } from "@/lib/base/normalize";
import { withinDates } from "@/lib/graph/dormancy";
import { inForce, timeOf } from "@/lib/graph/time";
import { refuse } from "@/lib/model/problems";
import { SCIM_LINK } from "@/lib/model/scim-link";
import { seenMembersSql } from "@/lib/read/members/seen";
import { FULL_NAME, NAME, USERNAME } from "@/lib/read/people/person-sql";
import { compile, type Scope } from "./compile";
import type { Condition } from "./condition";
import { type ReadContext, readerOf } from "./context";
import { GROUP_IN_FOLDER, groupScope } from "./group-scope";
import { commonTo, hasAnyKey } from "./scope";

/** Each of these walks the graph of groups in statements of its own, which no one statement's time limit covers. */
const MAX_GROUP_CONDITIONS = 25;

const SIGNED_IN_AT = sql`(select signed_in_at from account where person_id = p.id)`;

/** A confidential field is for those who keep people, and for the person. Others cannot search by it either. */
export const confided = (access: Access, column: SQL): SQL =>
  keepsPeople(access) ? column : sql`(case when p.id = ${access.actor.personId} then ${column} end)`;

/** `providerIdOf` says the same for someone who is loaded. */
const LINKED_ID = sql.raw(`(p.extras #>> '{${SCIM_LINK},externalId}')`);
const PROVIDER_ID = sql`(case when p.extras #> ${sql.raw(`'{${SCIM_LINK},keepsId}'`)} = 'true' then ${LINKED_ID} else p.external_id end)`;

const couldHaveProviderId = (id: string): SQL => sql`p.external_id = ${id} or ${LINKED_ID} = ${id}`;

export function personScope(context: ReadContext): Scope {
  let groupConditions = 0;
  const { columns, probes, changeIds } = commonTo("p");
  const holdsLogin = (value: string): SQL => sql`p.id = (select person_id from login where key = ${keyOf(value)})`;
  return {
    access: context,
    columns: {
      ...columns,
      label: NAME,
      login: USERNAME,
      email: sql`p.email`,
      firstName: sql`nullif(p.first_name, '')`,
      lastName: sql`nullif(p.last_name, '')`,
      fullName: FULL_NAME,
      externalId: confided(context, sql`p.external_id`),
      providerId: confided(context, PROVIDER_ID),
      active: sql`p.active::text`,
      siteRole: sql`p.site_role`,
      signedInAt: SIGNED_IN_AT,
      seenAt: sql`coalesce(${SIGNED_IN_AT}, ${timeOf(sql`p.created_by`)})`,
    },
    probes: { ...probes, login: holdsLogin, email: holdsLogin, providerId: couldHaveProviderId },
    extras: confided(context, sql`p.extras`),
    attributes: seenAttributes(context),
    changeIds,
    keyed: (keys) => hasAnyKey("p", keys),
    relations: {
      mergedRecords: async (where) =>
        sql`p.id = any(array(select p.merged_into from person p where p.merged_into is not null and ${await compile(where, personScope(context))}))`,
      groups: (where) =>
        ++groupConditions > MAX_GROUP_CONDITIONS
          ? refuse("input.invalid", { reason: `A search may ask about groups at most ${MAX_GROUP_CONDITIONS} times.` })
          : inSomeGroup(context, where),
    },
  };
}

/** `person p` is in a group that the reader may read and that meets the condition. */
async function inSomeGroup(context: ReadContext, where: Condition): Promise<SQL> {
  const reader = readerOf(context);
  const scope = groupScope(context);
  const matching = async (isDirect: boolean): Promise<SQL> => {
    const columns = { ...scope.columns, isDirect: sql`${String(isDirect)}::text` };
    return sql`select g.id from ${GROUP_IN_FOLDER}
               where not g.deleted and ${withinDates(sql`g.id`)} and ${mayOnGroup(context, "read")} and ${await compile(where, { ...scope, columns })}`;
  };
  const above = await rows<{ id: number }>(reader, await matching(false));
  const effective = await seenMembersSql(
    context,
    above.map(({ id }) => id),
  );
  return sql`p.id in (
    select m.member_id from membership m where m.group_id in (${await matching(true)}) and ${inForce()}
    union all
    select e.person_id from (${effective}) e
    where not exists (select from membership m where m.group_id = e.group_id and m.member_id = e.person_id and ${inForce()}))`;
}
