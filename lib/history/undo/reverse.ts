import { listsBy } from "@/lib/base/maps";
import { grantKey, SHARE } from "@/lib/model/grant";
import type { Composite } from "@/lib/model/group";
import type { Item } from "@/lib/model/intents/intent";
import type { Reversal, UndoIntent } from "@/lib/model/intents/undo";
import { type Code, isForbidden } from "@/lib/model/problems";
import type { Subject } from "@/lib/read/changes/recorded";
import type { PastChange } from "./read-change";
import { isArrival } from "./read-change";
import { fieldCell, memberCell, SET } from "./since";

type Edit = PastChange["edits"][number];
type Fields = Record<string, unknown>;

/** Whatever no longer fits is reported and left alone. Only a missing right, or half a merge, stops an undo. */
const isConflict = (code: Code): boolean => !isForbidden(code) && code !== "undo.merge";

/** The items that take a change back, in an order in which each finds what it needs. */
export function reverse(
  { id: changeId, edits, members, grants, rules, lineages, since }: PastChange,
  whose: Pick<Reversal<unknown>, "own" | "wasUndo">,
): Item[] {
  const bySubject = listsBy(edits, ({ subject }) => subject);
  const of = (subject: Subject, arrivals: boolean): Edit[] =>
    bySubject.get(subject)?.filter((edit) => isArrival(edit) === arrivals) ?? [];
  const departed = new Set(of("group", false).flatMap((edit) => (edit.before?.deleted === false ? [edit.id] : [])));

  // Rules that ended because a group was deleted, which may have put one of their factors in their place.
  const cutRules = new Set(
    of("group", false).flatMap(({ id, before }) =>
      departed.size > 0 && before?.composite && !departed.has(id) ? [id] : [],
    ),
  );
  // What the other held, and a later change then edited on the survivor, is not given back.
  const survivors = new Map(
    of("person", false).flatMap(({ id, after }) => (after?.mergedInto ? [[id, Number(after.mergedInto)]] : [])),
  );
  const hasMovedOn = (holderId: number, cellOf: (holderId: number) => string): boolean => {
    const survivorId = survivors.get(holderId);
    return !!survivorId && !!since.edited.get(cellOf(survivorId))?.includes(SET);
  };
  const holdingsChanged = (id: number): boolean =>
    members.some(({ memberId, editedSince }) => editedSince && memberId === id) ||
    grants.some(({ grant, editedSince }) => editedSince && grant.holderId === id);

  const setBack = (list: Edit[], wanted: (field: string, edit: Edit) => boolean): UndoIntent[] =>
    list.flatMap((edit) => {
      const only = (fields: Fields | null): Fields =>
        Object.fromEntries(Object.entries(fields ?? {}).filter(([field]) => wanted(field, edit)));
      const to = only(edit.before);
      return Object.keys(to).length > 0
        ? [
            {
              type: `undo.${edit.subject}`,
              id: edit.id,
              from: only(edit.after),
              to,
              editedSince: edit.editedSince,
              roleMovedOn:
                survivors.has(edit.id) &&
                since.edited.get(fieldCell("person", survivors.get(edit.id) ?? 0))?.includes("siteRole"),
              keptBecause: edit.after?.mergedInto ? obstacleTo(edit, edits) : undefined,
              incidental: cutRules.has(edit.id) && edit.subject === "group",
              ...whose,
            } as UndoIntent,
          ]
        : [];
    });
  const takeBack = (list: Edit[], early = false): UndoIntent[] =>
    list.map(({ subject, id, keptBecause, before }) => ({
      type: `undo.${subject}`,
      id,
      from: {},
      // Whoever was parted from a merge goes back into it.
      to: before?.mergedInto ? { ...before, deleted: true } : { deleted: true },
      own: whose.own,
      wasUndo: whose.wasUndo,
      keptBecause:
        keptBecause ??
        (before?.mergedInto && holdingsChanged(id) ? "their memberships or rights have changed since" : undefined),
      early,
    }));
  const memberships = (restoring: boolean): UndoIntent[] =>
    members
      .filter(({ before }) => !!before === restoring)
      .sort(editedLast)
      .map(({ groupId, memberId, before, after, editedSince }) => ({
        type: "undo.member",
        groupId,
        memberId,
        from: after,
        to: before,
        changeId,
        editedSince: editedSince || (survivors.size > 0 && hasMovedOn(memberId, (id) => memberCell(groupId, id))),
        incidental: (departed.has(memberId) && !departed.has(groupId)) || cutRules.has(groupId),
      }));
  const rights = (restoring: boolean): UndoIntent[] =>
    grants
      .filter(({ held }) => held !== restoring)
      .sort(editedLast)
      .map(({ grant, editedSince }) => ({
        type: "undo.grant",
        grant,
        editedSince: editedSince || hasMovedOn(grant.holderId, (holderId) => grantKey({ ...grant, holderId })),
        held: restoring,
        incidental: departed.has(grant.holderId) || (restoring && grant.privilege === SHARE),
      }));

  const groups = of("group", false);
  const arrivals = [...compositesFirst(of("group", true), rules), ...of("person", true)];
  // A group that comes back brings its filter with it.
  const isFilter = (field: string, { before }: Edit): boolean => field === "filter" && !(before && "deleted" in before);
  const isDetail = (field: string, edit: Edit): boolean =>
    field !== "path" && field !== "composite" && !isFilter(field, edit);
  // Something new may hold the name that something older needs back.
  const namesMayClash = edits.some(
    ({ before }) =>
      before &&
      ["name", "email", "username", "otherAddresses", "otherUsernames", "deleted"].some((field) => field in before),
  );

  const intents: UndoIntent[][] = [
    setBack(groups, (field, edit) => isFilter(field, edit) && !edit.before?.filter),
    memberships(false),
    rights(false),
    namesMayClash ? takeBack(arrivals, true) : [],
    setBack(parentsFirst(of("folder", false), lineages), isDetail),
    setBack(of("attribute", false), isDetail).map((intent) => ({ ...intent, early: true })),
    setBack(loginsFreedFirst(of("person", false)), isDetail),
    setBack(groups, (field, edit) => field === "composite" && !edit.before?.composite),
    setBack(groups, isDetail),
    memberships(true),
    setBack(groups, (field, edit) => field === "composite" && !!edit.before?.composite),
    setBack(groups, (field, edit) => isFilter(field, edit) && !!edit.before?.filter),
    rights(true),
    takeBack(arrivals),
    setBack(
      of("attribute", false),
      (field, edit) =>
        (field === "choices" || (field === "editedBy" && edit.before?.editedBy === "self")) &&
        !edit.editedSince?.includes(field),
    ),
    takeBack(of("attribute", true)),
    takeBack(parentsFirst(of("folder", true), lineages).reverse()),
  ];
  const items: Item[] = [];
  for (const some of intents) for (const intent of some) items.push({ intents: [intent], tolerate: isConflict });
  return items;
}

/** A merged record's turn comes when it is known what the survivor is left with. */
const editedLast = (a: { editedSince: boolean }, b: { editedSince: boolean }): number =>
  Number(a.editedSince) - Number(b.editedSince);

/** To part someone from a leaver would bring the leaver back. */
function obstacleTo(merged: Edit, edits: Edit[]): string | undefined {
  const survivor = edits.find(({ subject, id }) => subject === "person" && id === merged.after?.mergedInto);
  return survivor?.editedSince?.some((field) => field === "active" || field === "deleted")
    ? "the person has since been deactivated, reactivated, deleted or merged again. Undo that first."
    : undefined;
}

/** Those who took a login give it up before those who lost it want it back. */
function loginsFreedFirst(people: Edit[]): Edit[] {
  const turn = ({ before }: Edit): number =>
    before && "deleted" in before ? 2 : before && ("email" in before || "username" in before) ? 0 : 1;
  return people.toSorted((a, b) => turn(a) - turn(b));
}

/** A factor cannot go while a composite uses it. */
function compositesFirst(groups: Edit[], rules: Map<number, Composite>): Edit[] {
  const heights = new Map<number, number>();
  const height = (id: number): number => {
    const rule = rules.get(id);
    if (rule && !heights.has(id)) heights.set(id, 1 + Math.max(height(rule.leftId), height(rule.rightId)));
    return heights.get(id) ?? 0;
  };
  return groups.toSorted((a, b) => height(b.id) - height(a.id));
}

/** A folder may have been moved into a younger one, so the order of their ids will not do. */
function parentsFirst(folders: Edit[], lineages: Map<number, number[]>): Edit[] {
  const byId = new Map(folders.map((folder) => [folder.id, folder]));
  const ids = new Set(folders.flatMap(({ id }) => [...(lineages.get(id) ?? []), id]));
  return [...ids].flatMap((id) => byId.get(id) ?? []);
}
