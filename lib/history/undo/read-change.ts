import { type SQL, sql } from "drizzle-orm";
import type { Reader } from "@/db/connection";
import { ints, rows } from "@/db/sql";
import { attributeField } from "@/lib/model/attribute";
import type { GrantEffect, MemberEffect } from "@/lib/model/effects";
import { grantKey } from "@/lib/model/grant";
import type { Composite } from "@/lib/model/group";
import type { RecordedEdit, RecordedGrant, RecordedMember, Subject } from "@/lib/read/changes/recorded";
import { memberEffectOf, recordedEdits, recordedGrants, recordedMembers } from "@/lib/read/changes/recorded";
import { withMembersFound } from "./rules";
import type { OfChange, Since } from "./since";
import { fieldCell, memberCell, readSince, SET } from "./since";

/** What a change did, with what has happened since to the things that it touched. */
export type PastChange = {
  id: number;
  edits: (RecordedEdit & { editedSince?: string[]; keptBecause?: string })[];
  members: (MemberEffect & { editedSince: boolean })[];
  grants: (GrantEffect & { editedSince: boolean })[];
  /** The groups in which a filter moved people. Those rows are not among `members`. */
  ruled: Set<number>;
  /** The current rules of the groups that the change created or restored. */
  rules: Map<number, Composite>;
  /** Of the folders that it touched, from the root down. */
  lineages: Map<number, number[]>;
  since: Since;
};

/** In the order of the ids, with the same few statements however many there are. */
export async function readPastChanges(tx: Reader, changeIds: number[]): Promise<PastChange[]> {
  const byRule = sql`select change_id, group_id from group_change where change_id = any(${ints(changeIds)}) and by_rule`;
  const [edits, members, grants, since, ruled] = await Promise.all([
    rows<OfChange<RecordedEdit>>(tx, sql`select * from (${recordedEdits(changeIds)}) e order by subject, id`),
    rows<OfChange<Alike>>(
      tx,
      sql`select group_id, before, after, change_id, json_agg(member_id) as member_ids from (${recordedMembers(changeIds)}) m
          where (change_id, group_id) not in (${byRule}) group by 1, 2, 3, 4`,
    ),
    rows<OfChange<RecordedGrant>>(tx, sql`select * from (${recordedGrants(changeIds)}) a order by 1, 2, 3, 4`),
    readSince(tx, changeIds),
    rows<OfChange<{ groupId: number }>>(tx, byRule),
  ]);
  const arrivals = edits.filter(isArrival);
  const [signedIn, rules, folders, definitions] = await Promise.all([
    rows<{ id: number; changeId: number }>(
      tx,
      sql`select a.person_id as id, c.id as change_id from account a join change c on c.at <= a.signed_in_at
          where a.person_id = any(${idsOf(arrivals, "person")}) and c.id = any(${ints(changeIds)})`,
    ),
    rows<Composite & { groupId: number }>(
      tx,
      sql`select group_id, operator, left_id, right_id from composite where removed_by is null and group_id = any(${idsOf(arrivals, "group")})`,
    ),
    rows<{ id: number; lineage: number[] }>(
      tx,
      sql`select id, lineage from folder where id = any(${idsOf(edits, "folder")})`,
    ),
    rows<OfChange<{ name: string }>>(
      tx,
      sql`select t.name, asked.id as change_id from unnest(${ints(changeIds)}) asked(id) join attribute t on t.created_by > asked.id and not t.deleted`,
    ),
  ]);
  const shared = {
    lineages: new Map(folders.map(({ id, lineage }) => [id, lineage])),
    rules: new Map(rules.map((rule) => [rule.groupId, rule])),
  };
  const pasts = [...since].map(([id, later]): [number, PastChange] => {
    const own = <Row extends { changeId: number }>(all: Row[]): Row[] => all.filter(({ changeId }) => changeId === id);
    const { edited, offboarded } = later;
    const hasSignedIn = new Set(own(signedIn).map((person) => person.id));
    const definedSince = own(definitions).map(({ name }) => attributeField(name));
    const past = {
      id,
      ...shared,
      ruled: new Set(own(ruled).map(({ groupId }) => groupId)),
      since: later,
      edits: own(edits).map((edit) => withLaterEdits(edit, later, hasSignedIn, definedSince)),
      members: eachMember(own(members), later),
      grants: own(grants).map(({ held, changeId: _, ...grant }) => ({
        grant,
        held,
        editedSince: edited.has(grantKey(grant)) || (!held && offboarded.has(grant.holderId)),
      })),
    };
    return [id, past];
  });
  return Promise.all(pasts.map(([id, past]) => withMembersFound(tx, id, past)));
}

/** The members of one group to whom a change did the same. A large change has few of these. */
type Alike = Omit<RecordedMember, "memberId"> & { memberIds: number[] };

/** By group, and then by member. */
function eachMember(alikes: Alike[], { edited, offboarded }: Since): PastChange["members"] {
  const members: PastChange["members"] = [];
  for (const alike of alikes.toSorted((a, b) => a.groupId - b.groupId)) {
    const { groupId, before, after } = memberEffectOf({ ...alike, memberId: 0 });
    for (const memberId of Int32Array.from(alike.memberIds).sort()) {
      const editedSince =
        (edited.size > 0 && isOverlaid(edited.get(memberCell(groupId, memberId)), alike)) ||
        (!!before && offboarded.has(memberId));
      members.push({ groupId, memberId, before, after, editedSince });
    }
  }
  return members.sort((a, b) => a.groupId - b.groupId || a.memberId - b.memberId);
}

/** What a later merge brought too stands in the way only of taking the membership away. */
const isOverlaid = (touches: string[] | undefined, { before }: Alike): boolean =>
  !!touches && (!before || touches.includes(SET));

export const isArrival = ({ before }: RecordedEdit): boolean => !before || before.deleted === true;

const idsOf = (edits: RecordedEdit[], subject: Subject): SQL =>
  ints(edits.flatMap((edit) => (edit.subject === subject ? [edit.id] : [])));

/** A path follows its folder, so a move higher up is no edit of the thing itself. */
const FOLLOWS_FOLDER = new Set(["path", "formerPaths"]);

function withLaterEdits(
  { subject, id, before, after }: RecordedEdit,
  { edited, offboarded }: Since,
  signedIn: Set<number>,
  definedSince: string[],
): PastChange["edits"][number] {
  const isPerson = subject === "person";
  const editedSince = edited.get(fieldCell(subject, id))?.filter((field) => !FOLLOWS_FOLDER.has(field)) ?? [];
  const wasEdited = editedSince.some((field) => field !== "deleted");
  // An offboarding has the last word on access, even where it found nothing to take away.
  if (isPerson && offboarded.has(id)) editedSince.push("active", "siteRole");
  // A value belongs to the attribute that had the name then, whose rights may have been narrower.
  if (isPerson && before?.attributes) editedSince.push(...definedSince);
  const keptBecause =
    isPerson && signedIn.has(id)
      ? "they have signed in since"
      : wasEdited
        ? "a later change edited the details"
        : undefined;
  return { subject, id, before, after, editedSince, keptBecause };
}
