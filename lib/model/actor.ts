import type { RunningSource } from "./source";

export const DOOR_LABELS = {
  console: "Console",
  import: "Import",
  api: "Muster API",
  cli: "Command line",
  setup: "Set-up",
  oidc: "Single sign-on",
  labkey: "LabKey API",
  grouper: "Grouper API",
  rspace: "RSpace API",
  oracle: "Oracle EPM API",
  odm: "ODM API",
  scim: "SCIM",
  ldap: "LDAP",
  source: "Source",
} as const;

export type Door = keyof typeof DOOR_LABELS;

/** Who is asking, and through which door. */
export type Actor = {
  /** Null for the operator, who has the database anyway and may do everything. */
  personId: number | null;
  door: Door;
  /** Who signed in, when they act as `personId`. */
  callerId?: number;
  /** The token that they sent, if they sent one. */
  tokenId?: number;
  /** A token's limits. They only ever narrow what its owner may do. */
  readOnly?: boolean;
  folderId?: number | null;
  /** The source whose run this is. It acts as the operator does, within the bounds of `lib/write/operations/sources`. */
  source?: RunningSource;
};

export const operator = (door: Door): Actor => ({ personId: null, door });

/** Who is said to have made a change that no person made. */
export const actorlessName = ({ door, source }: { door: Door; source: string | null }): string =>
  door === "cli" ? "The operator" : (door === "source" && source) || "Muster";
