import type { Attribute } from "@/lib/model/attribute";
import type { Membership } from "@/lib/model/fields/membership";
import type { Folder } from "@/lib/model/folder";
import type { Grant } from "@/lib/model/grant";
import type { Group } from "@/lib/model/group";
import type { Person } from "@/lib/model/person";

/** Sets fields back from what the change left to what it found. `to.deleted` takes a creation back, or restores. */
export type Reversal<Row> = {
  id: number;
  from: Partial<Row>;
  to: Partial<Row>;
  /** The fields that a later change also set, even to the same, and that has not been undone. */
  editedSince?: string[];
  /** Of a merged record: a later change has set the survivor's site role. */
  roleMovedOn?: boolean;
  /** Edited only because another group was deleted or cut from it, which needed no right here. */
  incidental?: boolean;
  /** The undoer made the change, and so may bring back what they themselves deleted. */
  own: boolean;
  /** The change was itself an undo, which may have taken back a creation that needed a right. */
  wasUndo: boolean;
  /** Why something that the change created must stay, where only the record of later events can show it. */
  keptBecause?: string;
  /** A first try, which does nothing if the thing is still in use. A later item tries again. */
  early?: boolean;
};

type Association = {
  /** Removed only because a group was deleted, which needed no right at this end. */
  incidental: boolean;
  /** A later change set it too, and has not been undone. */
  editedSince: boolean;
};

/** Made only from a recorded change, never taken from a caller: they carry no schema for that reason. */
export type UndoIntent =
  | ({ type: "undo.person" } & Reversal<Person>)
  | ({ type: "undo.attribute" } & Reversal<Attribute>)
  | ({ type: "undo.group" } & Reversal<Group>)
  | ({ type: "undo.folder" } & Reversal<Folder>)
  | ({ type: "undo.grant"; grant: Grant; held: boolean } & Association)
  | ({
      type: "undo.member";
      groupId: number;
      memberId: number;
      from: Membership | null;
      to: Membership | null;
      /** The id of the change that is undone. */
      changeId: number;
    } & Association);
