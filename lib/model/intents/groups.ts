import { z } from "zod";
import { inputShape } from "@/lib/model/fields/field";
import { GROUP_FIELDS } from "@/lib/model/fields/group";
import { OPERATORS } from "@/lib/model/group";
import { FolderRef, GroupRef, Id } from "@/lib/model/refs";

/** A field that is left out stays as it is. */
export const GroupFields = z.object(inputShape(GROUP_FIELDS));
export type GroupFields = z.infer<typeof GroupFields>;

const Rule = z.object({ operator: z.enum(OPERATORS), left: GroupRef, right: GroupRef });
export type Rule = z.infer<typeof Rule>;

/** When a name made from a display name is taken, add a number instead of refusing. */
const numberOnClash = z.boolean().optional();

export const COPY_PARTS = ["members", "parents", "grantsOn", "grantsHeld", "attributes"] as const;
export type CopyPart = (typeof COPY_PARTS)[number];

export const groupIntents = [
  z.object({
    type: z.literal("group.create"),
    folder: FolderRef,
    fields: GroupFields,
    uuid: z.guid().optional(),
    numberOnClash,
  }),
  z.object({
    /** Creates the group, and the folders on its path, unless it exists. */
    type: z.literal("group.ensure"),
    group: z.strictObject({ path: z.string(), displayName: z.string().optional() }),
    fields: GroupFields.omit({ name: true }).optional(),
    /** Also sets the fields on a group that exists. */
    overwrite: z.boolean().optional(),
    /** Refuses a missing folder instead of creating it. */
    inExistingFolder: z.boolean().optional(),
    /** Used only if the group is created. */
    uuid: z.guid().optional(),
    /** Brings in a lab that had already lost its PI. For a sysadmin only. */
    withoutPi: z.boolean().optional(),
  }),
  z.object({
    type: z.literal("group.update"),
    group: GroupRef,
    fields: GroupFields,
    folder: FolderRef.optional(),
    /** False declines to keep the old path. */
    keepOldPath: z.boolean().optional(),
    numberOnClash,
  }),
  /** Null makes it a hand-kept group again. */
  z.object({ type: z.literal("group.compose"), group: GroupRef, rule: Rule.nullable() }),
  /** Moves the direct members to a hand-kept group, and counts them only while they are in all of `required`. */
  z.object({
    type: z.literal("group.require"),
    group: GroupRef,
    required: z.array(GroupRef),
    /** Also makes a group of people to count as well, and one of people to leave out. */
    withExceptions: z.boolean().optional(),
  }),
  /** Edits one attribute and leaves the others, which the actor need not be able to see. */
  z.object({
    type: z.literal("group.attribute"),
    group: GroupRef,
    name: z.string(),
    /** `add` refuses one that the group has already. */
    action: z.enum(["ensure", "add", "remove"]),
    /** `add` refuses to displace another value, and `remove` blanks only this one. */
    value: z.object({ action: z.enum(["set", "add", "remove"]), text: z.string() }).optional(),
  }),
  z.object({
    type: z.literal("group.copy"),
    group: GroupRef,
    folder: FolderRef,
    fields: GroupFields.pick({ name: true, displayName: true }),
    parts: z.array(z.enum(COPY_PARTS)),
    /** When the copy is to keep the source's name and that is taken, add `.2`, `.3`… instead of refusing. */
    suffixOnClash: z.boolean().optional(),
  }),
  /** For an admin of `group`, who need not be able to see the group that uses it. */
  z.object({ type: z.literal("group.keepUse"), group: GroupRef, outerId: Id }),
  z.object({ type: z.literal("group.cutUse"), group: GroupRef, outerId: Id }),
  z.object({
    type: z.literal("group.delete"),
    group: GroupRef,
    /** Takes it out of the rules that use it. The console says this, having shown the plan. */
    cutRules: z.boolean().optional(),
    /** Though a source keeps members of it. That is heeded only from a sysadmin. */
    evenIfKept: z.boolean().optional(),
  }),
] as const;
