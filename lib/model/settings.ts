import { z } from "zod";
import type { Reader } from "@/db/connection";
import { setting } from "@/db/schema/site";
import { entry } from "@/lib/base/maps";
import { currentZoneName } from "@/lib/base/time-zones";
import { DEFAULT_SHELL, isFitPosixPath, LOWEST_NUMBER } from "./posix";

const NUMBER_RANGE = "Give a whole number from 1000 to 2000000000.";
const HostPath = z
  .string()
  .max(200)
  .refine(isFitPosixPath, "Give a path that begins with a slash, and holds no colon.");

export const Settings = z.object({
  timeZone: z.string().refine(currentZoneName, "Choose a time zone from the list."),
  /** Anyone may create a group, and a PI a lab, directly in the root. */
  openRoot: z.boolean(),
  /** PIs, lab managers and folder admins may add a new person by email. */
  leadersAddPeople: z.boolean(),
  /** Someone unknown who signs in through a provider, by OpenID Connect or SAML, becomes a plain user. */
  oidcCreatesPeople: z.boolean(),
  /** RSpace's API refuses, as RSpace does, to delete a new account, or what was in use within a year. */
  rspaceKeepsRecent: z.boolean(),
  /** A password alone does not sign in an administrator, of the site or of a folder. */
  adminsNeedSecondFactor: z.boolean(),
  /** Where the one sequence of POSIX numbers begins. */
  firstPosixNumber: z.int(NUMBER_RANGE).min(LOWEST_NUMBER, NUMBER_RANGE).max(2_000_000_000, NUMBER_RANGE),
  /** These two are for accounts that are made from now on. */
  homesFolder: HostPath,
  defaultShell: HostPath,
});
export type Settings = z.infer<typeof Settings>;

const DEFAULTS: Settings = {
  timeZone: "UTC",
  openRoot: true,
  leadersAddPeople: true,
  oidcCreatesPeople: false,
  rspaceKeepsRecent: false,
  adminsNeedSecondFactor: false,
  firstPosixNumber: 70_000,
  homesFolder: "/home",
  defaultShell: DEFAULT_SHELL,
};

/** Looking a zone up is slow, and settings are read for every request. */
const zoneNames = new Map<string, string>();

export async function readSettings(reader: Reader): Promise<Settings> {
  const stored = await reader.select().from(setting);
  const settings: Settings = { ...DEFAULTS, ...Object.fromEntries(stored.map(({ name, value }) => [name, value])) };
  return {
    ...settings,
    timeZone: entry(zoneNames, settings.timeZone, () => currentZoneName(settings.timeZone) ?? DEFAULTS.timeZone),
  };
}
