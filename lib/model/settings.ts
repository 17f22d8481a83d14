import { z } from "zod";
import type { Reader } from "@/db/connection";
import { setting } from "@/db/schema/site";
import { isTimeZone } from "@/lib/base/dates";

export const Settings = z.object({
  timeZone: z.string().refine(isTimeZone, "Choose a time zone from the list."),
  /** Anyone may create a group, and a PI a lab, directly in the root. */
  openRoot: z.boolean(),
  /** PIs, lab managers and folder admins may add a new person by email. */
  leadersAddPeople: z.boolean(),
  /** Someone unknown who signs in through OpenID Connect becomes a plain user. */
  oidcCreatesPeople: z.boolean(),
});
export type Settings = z.infer<typeof Settings>;

const DEFAULTS: Settings = { timeZone: "UTC", openRoot: true, leadersAddPeople: true, oidcCreatesPeople: false };

export async function readSettings(reader: Reader): Promise<Settings> {
  const stored = await reader.select().from(setting);
  return { ...DEFAULTS, ...Object.fromEntries(stored.map(({ name, value }) => [name, value])) };
}
