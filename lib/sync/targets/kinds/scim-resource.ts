// What is read of a SCIM user or group. Null is the same as missing.

import { z } from "zod";
import type { Found } from "@/lib/sync/targets/kind";

const Text = z.union([z.string(), z.int().transform(String)]);
/** In a path, one or two dots would lead somewhere else. */
const Id = Text.refine((id) => !/^\.{0,2}$/.test(id));
const Flag = z.union([z.boolean(), z.stringbool()]);
const References = z.array(z.object({ value: Id, type: z.string().nullish() })).nullish();

export const Resource = z.object({
  id: Id,
  externalId: Text.nullish(),
  displayName: Text.nullish(),
  userName: Text.nullish(),
  name: z.object({ givenName: Text.nullish(), familyName: Text.nullish() }).nullish(),
  emails: z.array(z.object({ value: Text.nullish(), type: Text.nullish(), primary: Flag.nullish() })).nullish(),
  active: Flag.nullish(),
  groups: References,
  members: References,
});
export type Resource = z.infer<typeof Resource>;

export const asFound = ({ id, externalId }: Resource): Found => (externalId ? { id, mark: externalId } : { id });

export const Page = z
  .object({
    Resources: z.array(Resource).nullish(),
    totalResults: Text.transform(Number).pipe(z.int().min(0)).nullish(),
    nextCursor: z.string().nullish(),
  })
  .refine((page) => page.Resources || page.nextCursor || typeof page.totalResults === "number")
  .transform((page) => ({
    items: page.Resources ?? [],
    total: page.totalResults ?? undefined,
    cursor: page.nextCursor || undefined,
  }));
export type Page = z.infer<typeof Page>;

/** The answer to a PATCH, which may be nothing, or all that it changed. */
export const Patched = z.object({ displayName: Text.nullish(), active: Flag.nullish() }).optional();
export type Patched = z.infer<typeof Patched>;

export type Operation = { op: "add" | "remove" | "replace"; path: string; value?: unknown };
