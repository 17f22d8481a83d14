// Apart from the settings themselves, so that a browser can have them without the database.
import type { Settings } from "./settings";

export const SETTING_LABELS: Record<keyof Settings, string> = {
  timeZone: "Time zone",
  openRoot: "Anyone may create a group at the top level",
  leadersAddPeople: "PIs may add new people by email",
  oidcCreatesPeople: "Single sign-on creates people",
  rspaceKeepsRecent: "RSpace’s API deletes only what has been idle for a year",
  adminsNeedSecondFactor: "Administrators need a second factor with their password",
  firstPosixNumber: "First POSIX number",
  homesFolder: "Folder for homes",
  defaultShell: "Default shell",
};
