// Who holds `admin` or one of LabKey's roles in a folder, by any route. `admin` reaches everything beneath. The roles come
// from the nearest folder that has an assignment of its own, but never from above a top-level one.
import { sql } from "drizzle-orm";
import { ints, rows, texts } from "@/db/sql";
import { type Access, holderIsKnown } from "@/lib/access/access";
import { folderRights } from "@/lib/access/policy";
import { listsBy } from "@/lib/base/maps";
import { EVERYONE, LABKEY_ROLES, type Privilege } from "@/lib/model/grant";
import { refuse } from "@/lib/model/problems";
import { has } from "@/lib/model/rights";
import { seenGraphAbove, seenMembersSql } from "@/lib/read/members/seen";
import { type ReadContext, readerOf } from "@/lib/read/query/context";
import type { FolderRecord } from "@/lib/read/query/folders";
import type { PersonRecord } from "@/lib/read/query/people";

type Place = Pick<FolderRecord, "lineage" | "path">;

/** `lineage` is that of the folder on which it was given. The site role counts as given on the root. */
export type Held = { holderId: number; privilege: Privilege | "sysadmin"; lineage: number[] };

type Row = Held & { folderId: number; isKnown: boolean };

async function reaching(context: ReadContext, places: Place[]): Promise<(place: Place) => Row[]> {
  const grants = await rows<Row>(
    readerOf(context),
    sql`select a.folder_id, f.lineage, a.holder_id, a.privilege, ${holderIsKnown(context)} as is_known
        from access_grant a join folder f on f.id = a.folder_id
        where a.folder_id = any(${ints(new Set(places.flatMap(({ lineage }) => lineage)))}) and a.removed_by is null
          and a.privilege = any(${texts(["admin", ...LABKEY_ROLES])}) order by a.holder_id, a.privilege`,
  );
  const on = listsBy(grants, ({ folderId }) => folderId);
  return ({ lineage }) => {
    const nearest = lineage.slice(1).findLast((id) => on.has(id));
    return lineage.flatMap((id) =>
      (on.get(id) ?? []).filter(({ privilege }) => privilege === "admin" || id === nearest),
    );
  };
}

const asSysadmin = (holderId: number, { lineage }: Place): Held => ({
  holderId,
  privilege: "sysadmin",
  lineage: lineage.slice(0, 1),
});

/** What others hold in a folder is for its admins to know. */
export function requireMayAskAboutOthers(access: Access, { lineage, path }: Place): void {
  if (!has(folderRights(access, lineage), "admin")) refuse("forbidden.folder", { folder: path, action: "administer" });
}

/** What reaches the person in each of these places. Someone deactivated holds nothing, nor does a token outside its folder. */
export async function standingOf(
  context: ReadContext,
  person: Pick<PersonRecord, "id" | "active" | "siteRole">,
  places: Place[],
): Promise<(place: Place) => Held[]> {
  const { personId, folderId } = context.actor;
  const isSelf = person.id === personId;
  if (!isSelf) for (const place of places) requireMayAskAboutOthers(context, place);
  if (!person.active) return () => [];
  const [grantsIn, graph] = await Promise.all([reaching(context, places), seenGraphAbove(context, [person.id])]);
  const holders = new Set([EVERYONE, person.id, ...graph.groupsOf(person.id)]);
  return (place) =>
    folderId && !place.lineage.includes(folderId)
      ? []
      : [
          ...(person.siteRole === "sysadmin" ? [asSysadmin(person.id, place)] : []),
          ...grantsIn(place).filter(({ holderId, isKnown }) => holders.has(holderId) && (isSelf || isKnown)),
        ];
}

/** The same for everyone at once, in one place. */
export async function standingsIn(
  context: ReadContext,
  place: Place,
): Promise<(person: Pick<PersonRecord, "id" | "active">) => Held[]> {
  requireMayAskAboutOthers(context, place);
  const reader = readerOf(context);
  const grants = (await reaching(context, [place]))(place).filter(({ isKnown }) => isKnown);
  const holderIds = [...new Set(grants.map(({ holderId }) => holderId))];
  const [members, sysadmins] = await Promise.all([
    // An id that is no group's has no members.
    seenMembersSql(context, holderIds).then((query) => rows<{ groupId: number; personId: number }>(reader, query)),
    rows<{ id: number }>(reader, sql`select id from person where site_role = 'sysadmin' and not deleted`),
  ]);
  const groupsOf = listsBy(members, ({ personId }) => personId);
  const heldBy = listsBy([...sysadmins.map(({ id }) => asSysadmin(id, place)), ...grants], ({ holderId }) => holderId);
  return ({ id, active }) =>
    active
      ? [EVERYONE, id, ...(groupsOf.get(id) ?? []).map(({ groupId }) => groupId)].flatMap(
          (holderId) => heldBy.get(holderId) ?? [],
        )
      : [];
}
