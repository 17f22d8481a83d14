// A member of a group as every list shows one: the terms, where it comes from, and what may be done with it.

import { type SQL, sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { ints, rows } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { groupRights } from "@/lib/access/policy";
import { listsBy } from "@/lib/base/maps";
import { covers } from "@/lib/graph/load-spans";
import { type At, inForce, madeBy, notEnded, onRecord, present, timeOf } from "@/lib/graph/time";
import { reasonAt, type Tenure } from "@/lib/graph/timeline";
import { termColumns, termsJson } from "@/lib/model/columns";
import type { Membership } from "@/lib/model/fields/membership";
import type { Kind } from "@/lib/model/group";
import type { Role } from "@/lib/model/membership";
import { NO_RIGHTS } from "@/lib/model/rights";
import type { Deed } from "@/lib/read/changes/makers";
import { loadMakers } from "@/lib/read/changes/makers";
import { ONLY_PI } from "@/lib/read/groups/group-sql";
import type { Named } from "@/lib/read/search/named";
import { loadNames } from "@/lib/read/search/names";
import { type Buttons, buttonsFor, rolesToGive } from "./buttons";
import { begunBy, givingsOf } from "./givers";
import { keepersOf } from "./keepers";
import { seenTimelines } from "./seen";

export type MemberKey = { groupId: number; memberId: number };

export type MemberRow = MemberKey & {
  group: Named;
  kind: Kind;
  member: Named;
  isGroup: boolean;
  /** For files. Null for a group. */
  person: { email: string | null; username: string | null; firstName: string; lastName: string } | null;
  active: boolean;
  /** The membership has yet to start. */
  upcoming: boolean;
  /** Null for someone who is a member only through other groups, whose end is then the last of those ways'. */
  role: Role | null;
  startsAt: string | null;
  endsAt: string | null;
  reason: string | null;
  /** The groups just beneath through which they come. Empty in a list of direct members. */
  via: Named[];
  since: string | null;
  /** Null where that happened in a group whose History is not the reader's to see. */
  addedBy: Named | null;
  /** The sources that keep it. Empty in a list as of another time. */
  keptBy: string[];
  removed: { at: string; by: Named | null } | null;
  /** The lab's one PI without an end date, whom it cannot lose. */
  isOnlyPi: boolean;
  may: Buttons & { giveRoles: Role[] };
};

/** `direct` takes the membership that has not ended, `everyone` adds the other ways in, and `ended` takes the last one on record. */
export type View = "direct" | "everyone" | "ended";

type Stored = MemberKey &
  Pick<
    MemberRow,
    "kind" | "isGroup" | "person" | "active" | "role" | "startsAt" | "endsAt" | "reason" | "since" | "keptBy"
  > & {
    lineage: number[];
    onlyPiId: number | null;
    byRule: boolean;
    terms: Partial<Membership> | null;
    begunBy: number | null;
    removedBy: number | null;
    removedAt: string | null;
    now: string;
  };

function storedRows(keys: MemberKey[], view: View, at: At): Promise<Stored[]> {
  const known = at ? madeBy(sql`m.added_by`, at) : sql`true`;
  const which: SQL = view === "ended" ? known : at ? inForce(at) : sql`${onRecord()} and ${notEnded()}`;
  return rows<Stored>(
    db(),
    sql`with g as materialized (
          select g.id, g.kind, f.lineage, ${ONLY_PI} as only_pi_id, g.filter is not null as by_rule from grp g join folder f on f.id = g.folder_id
          where g.id = any(${ints(new Set(keys.map(({ groupId }) => groupId)))}))
        select k.group_id, k.member_id, g.kind, g.lineage, g.only_pi_id, g.by_rule, p.id is null as is_group, ${at ? present(sql`k.member_id`, at) : sql`coalesce(p.active, true)`} as active,
               case when p.id is not null then jsonb_build_object('email', p.email, 'username', p.username, 'firstName', p.first_name, 'lastName', p.last_name) end as person,
               ${termColumns("m")}, ${termsJson("m")} as terms, m.begun_by, greatest(${timeOf(sql`m.begun_by`)}, m.starts_at) as since,
               m.taken_by as removed_by, ${timeOf(sql`m.taken_by`)} as removed_at, now(),
               ${keepersOf(sql`k.group_id`, sql`k.member_id`, at)} as kept_by
        from unnest(${ints(keys.map(({ groupId }) => groupId))}, ${ints(keys.map(({ memberId }) => memberId))}) with ordinality k(group_id, member_id, place)
        join g on g.id = k.group_id left join person p on p.id = k.member_id
        left join lateral (
          select m.*, ${begunBy()} as begun_by, case when not ${onRecord(at)} then m.removed_by end as taken_by from membership m
          where m.member_id = k.member_id and m.group_id = k.group_id and ${which} order by m.added_by desc limit 1) m on true
        order by k.place`,
  );
}

/** For keys that come from one of the reader's own lists, and in their order. */
export async function memberRows(access: Access, keys: MemberKey[], view: View, at?: At): Promise<MemberRow[]> {
  const groupIds = new Set(keys.map(({ groupId }) => groupId));
  const [stored, timelines] = await Promise.all([
    storedRows(keys, view, at),
    view === "everyone" ? seenTimelines(access, [...new Set(keys.map(({ memberId }) => memberId))], groupIds) : [],
  ]);
  const instant = at ?? stored[0]?.now ?? "";
  const tenures = listsBy(
    timelines.flatMap((each) => each.tenures),
    ({ groupId, personId }) => `${groupId} ${personId}`,
  );
  const found = stored.map((row) => {
    const all = tenures.get(`${row.groupId} ${row.memberId}`) ?? [];
    const ways = all.filter((tenure) => !tenure.role && covers(tenure, instant));
    const upcoming = !!row.startsAt && row.startsAt > instant;
    // A direct membership that has yet to start is not what makes them a member now.
    const first = row.role && !upcoming ? undefined : ways[0];
    return { row, all, via: [...new Set(ways.flatMap(({ via }) => via))], upcoming, first };
  });
  const givingOf = await givingsOf(found.flatMap(({ first }) => first ?? []));
  const givenOf = ({ row, first }: (typeof found)[number]): Deed =>
    first ? givingOf(first) : { changeId: row.begunBy, groupId: row.groupId };
  const [names, makerOf] = await Promise.all([
    loadNames(access, [...groupIds, ...found.flatMap(({ row, via }) => [row.memberId, ...via])]),
    loadMakers(
      access,
      found.flatMap((each) => [givenOf(each), { changeId: each.row.removedBy, groupId: each.row.groupId }]),
    ),
  ]);
  return found.map((each): MemberRow => {
    const { row, all, via, upcoming, first } = each;
    const { lineage, onlyPiId, byRule, terms, begunBy: _begun, removedBy, removedAt, now: _now, ...shown } = row;
    const { groupId, memberId, kind } = row;
    const rights = byRule ? NO_RIGHTS : groupRights(access, { id: groupId, kind }, lineage);
    const maker = makerOf(givenOf(each));
    return {
      ...shown,
      ...(first && { since: first.since }),
      ...(first &&
        !row.role && {
          endsAt: lastDay(all, instant),
          reason: maker && !first.freed ? reasonAt(first, instant) : null,
        }),
      group: names.member(groupId),
      member: names.member(memberId),
      upcoming: upcoming && !first && !removedAt,
      via: via.map(names.member),
      addedBy: maker?.by ?? null,
      removed: removedAt ? { at: removedAt, by: makerOf({ changeId: removedBy, groupId })?.by ?? null } : null,
      isOnlyPi: !at && memberId === onlyPiId,
      may: {
        ...buttonsFor(access, rights, {
          memberId,
          terms: at || removedAt ? null : terms,
          onlyPiId,
          isKept: row.keptBy.length > 0,
        }),
        giveRoles: rolesToGive(rights, kind, row.role),
      },
    };
  });
}

/** When the last of the tenures that follow on from this instant without a gap ends. They are in the order of their starts. */
function lastDay(tenures: Tenure[], from: string): string | null {
  let end: string | null = from;
  for (const tenure of tenures) if (end && covers(tenure, end)) end = tenure.until;
  return end;
}
