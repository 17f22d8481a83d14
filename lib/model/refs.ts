import { z } from "zod";

const LARGEST_ID = 2147483647;

export const Id = z.int().min(1).max(LARGEST_ID);

/** The same test, for lists too long to parse one by one. */
export const isId = (number: number): boolean => Number.isInteger(number) && number >= 1 && number <= LARGEST_ID;

/** In a request, the first thing that the request itself creates, where nothing else can tell it from its namesakes. */
export const FIRST_CREATED = -1;

const ById = z.strictObject({ id: Id });

/** Either login finds the person, since emails and usernames share one namespace. They are tried in this order. */
const ByLogin = z.strictObject({
  email: z.string().nullish(),
  username: z.string().nullish(),
  /** The username may instead be someone's external id. */
  opaque: z.boolean().optional(),
});

const ByPath = z.strictObject({
  /** A current or a former path. */
  path: z.string(),
  /** Given when the path was made from this display name, and so may have gained a number. */
  displayName: z.string().optional(),
});

export const PersonRef = z.union([ById, ByLogin]);
export type PersonRef = z.infer<typeof PersonRef>;

export const GroupRef = z.union([ById, ByPath]);
export type GroupRef = z.infer<typeof GroupRef>;

export const FolderRef = z.union([ById, z.strictObject({ path: z.string() })]);
export type FolderRef = z.infer<typeof FolderRef>;

/** A person or a group. */
export const MemberRef = z.union([
  ById.extend({
    only: z.enum(["person", "group"]).optional(),
    /** A door found them for the actor, by a login for example. No caller can say this of themselves. */
    found: z.custom<true>(() => false).optional(),
  }),
  ByPath,
  ByLogin,
]);
export type MemberRef = z.infer<typeof MemberRef>;

/** The reference as the caller wrote it, for a message that must not reveal anything more. */
export function refText(ref: MemberRef): string {
  if ("id" in ref) return `#${ref.id}`;
  return "path" in ref ? ref.path : ref.email || ref.username || "";
}
