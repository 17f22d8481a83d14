import { z } from "zod";

export const LARGEST_ID = 2147483647;

export const Id = z.int().min(1).max(LARGEST_ID);

/** The same test, for lists too long to parse one by one. */
export const isId = (number: number): boolean => Number.isInteger(number) && number >= 1 && number <= LARGEST_ID;

/** In a request, the first thing that the request itself creates, where nothing else can tell it from its namesakes. */
export const FIRST_CREATED = -1;

const ById = z.strictObject({ id: Id });

export const UUID = /^[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}$/;

export const ANSWERS = ["same", "other"] as const;
export type WhoAnswer = (typeof ANSWERS)[number];

/** What a row or a call says of who someone is. `lib/write/draft/identify.ts` has the rules. */
export const Identity = z.strictObject({
  /** Either login finds the person, since emails and usernames share one namespace. */
  email: z.string().nullish(),
  username: z.string().nullish(),
  /** The username may instead be someone's uuid or external id. */
  opaque: z.boolean().optional(),
  /** Another form of the login, which finds someone if the login does not. */
  alias: z.string().optional(),
  uuid: z.string().optional(),
  externalId: z.string().nullish(),
  /** Only to compare. */
  firstName: z.string().optional(),
  lastName: z.string().optional(),
  /** The external id is a detail to be stored, as in Muster's own JSON, and finds nobody. */
  byLogin: z.boolean().optional(),
  /** Whether this is the person whom a question named. */
  answer: z.enum(ANSWERS).optional(),
});
export type Identity = z.infer<typeof Identity>;

const ByPath = z.strictObject({
  /** A current or a former path. */
  path: z.string(),
  /** Given when the path was made from this display name, and so may have gained a number. */
  displayName: z.string().optional(),
});

export const PersonRef = z.union([ById, Identity]);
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
  Identity,
]);
export type MemberRef = z.infer<typeof MemberRef>;

/** The reference as the caller wrote it, for a message that must not reveal anything more. */
export function refText(ref: MemberRef): string {
  if ("id" in ref) return `#${ref.id}`;
  return "path" in ref ? ref.path : ref.email || ref.username || ref.uuid || "";
}
