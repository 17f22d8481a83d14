import { type SQL, sql } from "drizzle-orm";
import { allOf, ints, rows } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { recordsOf } from "@/lib/access/access";
import { groupRights } from "@/lib/access/policy";
import { mayOnGroup, personIsVisible } from "@/lib/access/policy-sql";
import { dayAfter, dayOf, today } from "@/lib/base/dates";
import type { Page } from "@/lib/base/page";
import { PAGE_SIZE } from "@/lib/base/page";
import { pageOf } from "@/lib/base/page-sql";
import type { Kind } from "@/lib/model/group";
import type { RequestKind, RequestObstacle, RequestStatus } from "@/lib/model/inbox";
import { RENEWAL_MONTHS, REQUEST_DAYS } from "@/lib/model/inbox";
import type { Role } from "@/lib/model/membership";
import { refuse } from "@/lib/model/problems";
import { undoneBy } from "@/lib/read/changes/recorded";
import type { Stretch } from "@/lib/read/members/after";
import { rolesToGive } from "@/lib/read/members/buttons";
import { LOGIN, NAME, nameOfPerson } from "@/lib/read/people/person-sql";
import type { ReadContext } from "@/lib/read/query/context";
import { readerOf } from "@/lib/read/query/context";
import type { Named } from "@/lib/read/search/named";
import { mayDecide } from "@/lib/workflows/inbox/responsible";
import {
  IS_PENDING,
  isOwn,
  mayKnowOf,
  OBSTACLE,
  REQUEST_MATTER,
  REQUESTS,
  requestWaitsOn,
  STATUS,
} from "./request-sql";

export type RequestRow = {
  id: number;
  kind: RequestKind;
  status: RequestStatus;
  groupId: number;
  /** Its name is known to whoever asked by a link. Its id and its path take the right to view it. */
  group: Named;
  /** Null for a newcomer. */
  personId: number | null;
  person: Named;
  reason: string;
  byLink: boolean;
  createdAt: string;
  expiresAt: string;
  decidedBy: string | null;
  decidedAt: string | null;
  answer: string | null;
  changeId: number | null;
  isUndone: boolean;
  /** Of one that is pending. */
  obstacle: RequestObstacle | null;
  /** When the asker's membership ends, as things stand. */
  endsAt: string | null;
  /** The last day that approving it gives, unless another is chosen. Null is none. */
  offeredEnd: string | null;
  isOwn: boolean;
  mayDecide: boolean;
  rolesToGive: Role[];
};

type Stored = Omit<RequestRow, "offeredEnd" | "rolesToGive"> & {
  months: number | null;
  groupKind: Kind;
  lineage: number[];
};

/** `tail` is an order, and perhaps a limit. */
async function read(context: ReadContext, which: SQL, tail: SQL): Promise<RequestRow[]> {
  const mayView = sql`(not g.deleted and ${mayOnGroup(context, "view")})`;
  const found = await rows<Stored>(
    readerOf(context),
    sql`select q.id, q.kind, ${STATUS} as status, q.group_id, p.id as person_id, q.reason, q.by_link, q.created_at, q.expires_at, q.decided_at, q.answer,
               jsonb_build_object('type', 'group', 'id', case when ${mayView} then g.id end, 'name', g.display_name,
                                  'hint', case when ${mayView} then g.path else '' end) as "group",
               jsonb_build_object('type', 'person', 'id', case when not p.deleted and ${personIsVisible(context, { few: true })} then p.id end,
                                  'name', coalesce(${NAME}, nullif(trim(concat(q.first_name, ' ', q.last_name)), ''), q.email),
                                  'hint', coalesce(${LOGIN}, q.email)) as person,
               ${nameOfPerson(sql`q.decided_by`)} as decided_by, (select number from change where id = q.change_id) as change_id,
               ${undoneBy(sql`q.change_id`)} is not null as is_undone, case when ${IS_PENDING} then ${OBSTACLE} end as obstacle,
               case when ${isOwn(context)} or ${mayOnGroup(context, "read")} then held.ends_at end as ends_at,
               ${isOwn(context)} as is_own, not ${isOwn(context)} and ${mayDecide(context, REQUEST_MATTER)} as may_decide,
               g.membership_months as months, g.kind as group_kind, (select lineage from folder where id = g.folder_id)
        from ${REQUESTS} where ${mayKnowOf(context)} and ${which} ${tail}`,
  );
  return found.map(({ months, groupKind, lineage, ...row }) => ({
    ...row,
    offeredEnd: offeredEnd(row, months, context.settings.timeZone),
    rolesToGive: rolesToGive(groupRights(context, { id: row.groupId, kind: groupKind }, lineage), groupKind),
  }));
}

function offeredEnd(
  { kind, endsAt }: Pick<Stored, "kind" | "endsAt">,
  months: number | null,
  timeZone: string,
): string | null {
  const now = today(timeZone);
  if (kind !== "renew") return kind === "join" && months ? dayAfter(now, { months }) : null;
  const last = endsAt && endsAt > new Date().toISOString() ? dayOf(endsAt, "end", timeZone) : now;
  return dayAfter(last, { months: months ?? RENEWAL_MONTHS });
}

/** In the order given. It refuses if one is not the reader's to know of. */
export async function findRequests(context: ReadContext, ids: number[]): Promise<RequestRow[]> {
  const found = new Map((await read(context, sql`q.id = any(${ints(ids)})`, sql``)).map((row) => [row.id, row]));
  return ids.map((id) => found.get(id) ?? refuse("request.notFound", { id }));
}

export async function findRequest(context: ReadContext, id: number): Promise<RequestRow> {
  return (await findRequests(context, [id]))[0] as RequestRow;
}

type Narrowing = { status?: RequestStatus; groupId?: number };

/** One's own, and those about groups whose members one edits, oldest first. */
export function requestsAfter(
  access: Access,
  { status, groupId }: Narrowing,
  { after, limit }: Stretch,
): Promise<RequestRow[]> {
  const which = allOf([sql`q.id > ${after}`, status && sql`${STATUS} = ${status}`, groupId && sql`g.id = ${groupId}`]);
  return read(access, which, sql`order by q.id limit ${limit}`);
}

/** `others` are those that the reader may decide, but that wait on someone nearer. */
export type Whose = "mine" | "others";

const pendingFor = (access: Access, whose: Whose): SQL =>
  whose === "mine"
    ? requestWaitsOn(access)
    : sql`(${IS_PENDING} and not g.deleted and not ${isOwn(access)} and ${mayDecide(access, REQUEST_MATTER)} and not ${requestWaitsOn(access)})`;

export async function listPending(access: Access, whose: Whose, page: number): Promise<Page<RequestRow>> {
  const from = sql`from ${REQUESTS} where ${pendingFor(access, whose)}`;
  const found = await pageOf<{ id: number }>(from, page, (window) => sql`select q.id ${from} order by q.id ${window}`);
  const ids = found.rows.map(({ id }) => id);
  return {
    ...found,
    rows: ids.length > 0 ? await read(access, sql`q.id = any(${ints(ids)})`, sql`order by q.id`) : [],
  };
}

/** The `request` row `q` is the reader's own, and is pending or was settled lately. */
export const isRecentOwn = ({ actor }: Access): SQL =>
  sql`(q.person_id = any(${recordsOf(actor.personId ?? 0)}) and coalesce(q.decided_at, q.expires_at) > now() - make_interval(days => ${REQUEST_DAYS}))`;

/** The newest first. */
export function listOwnRequests(access: Access, groupId?: number): Promise<RequestRow[]> {
  const which = allOf([isRecentOwn(access), groupId && sql`g.id = ${groupId}`]);
  return read(access, which, sql`order by ${IS_PENDING} desc, q.id desc limit ${PAGE_SIZE}`);
}
