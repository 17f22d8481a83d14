import type { Privilege } from "@/lib/model/grant";
import type { FolderRecord } from "@/lib/read/query/folders";
import type { Held } from "@/lib/read/rights/standing";
import { GUESTS, USERS } from "./groups";

type Level = "root" | "project" | "folder";

export type Role = {
  uniqueName: string;
  name: string;
  /** What it is in Muster: a grant on the folder, or the site role. */
  means: Privilege | "sysadmin";
  levels: Level[];
  permissions: string[];
};

const permission = (word: string): string => `org.labkey.api.security.permissions.${word}Permission`;

const EDITING = ["Read", "Insert", "Update", "Delete"];
const EVERYTHING = [...EDITING, "Admin"];
const BELOW_ROOT: Level[] = ["project", "folder"];

function role(className: string, name: string, means: Role["means"], levels: Level[], words: string[]): Role {
  return {
    uniqueName: `org.labkey.api.security.roles.${className}Role`,
    name,
    means,
    levels,
    permissions: words.map(permission),
  };
}

/** Where several mean the same on one level, a grant reads back as the first. */
const ROLES = [
  role("SiteAdmin", "Site Administrator", "sysadmin", ["root"], EVERYTHING),
  role("ApplicationAdmin", "Application Admin", "admin", ["root"], EVERYTHING),
  role("ProjectAdmin", "Project Administrator", "admin", ["project"], EVERYTHING),
  role("FolderAdmin", "Folder Administrator", "admin", BELOW_ROOT, EVERYTHING),
  role("Editor", "Editor", "labkeyEditor", BELOW_ROOT, EDITING),
  role("EditorWithoutDelete", "Editor without Delete", "labkeyEditorWithoutDelete", BELOW_ROOT, [
    "Read",
    "Insert",
    "Update",
  ]),
  role("Author", "Author", "labkeyAuthor", BELOW_ROOT, ["Read", "Insert"]),
  role("Reader", "Reader", "labkeyReader", BELOW_ROOT, ["Read"]),
  role("Submitter", "Submitter", "labkeySubmitter", BELOW_ROOT, ["Insert"]),
];

export const roleNamed = (uniqueName: string): Role | undefined => ROLES.find((each) => each.uniqueName === uniqueName);

export function rolesFor({ lineage }: Pick<FolderRecord, "lineage">): Role[] {
  const level = lineage.length === 1 ? "root" : lineage.length === 2 ? "project" : "folder";
  return ROLES.filter(({ levels }) => levels.includes(level));
}

export const PERMISSIONS = EVERYTHING.map(permission);

export const rolesOf = (held: Held[]): Role[] => [
  ...new Set(held.flatMap((each) => rolesFor(each).find(({ means }) => means === each.privilege) ?? [])),
];

export const permissionsOf = (held: Held[]): string[] => [
  ...new Set(rolesOf(held).flatMap(({ permissions }) => permissions)),
];

export const isAdminRole = ({ means }: Role): boolean => means === "admin" || means === "sysadmin";

export async function getRoles(): Promise<object> {
  return {
    roles: ROLES.map((each) => ({
      uniqueName: each.uniqueName,
      name: each.name,
      displayName: each.name,
      description: isAdminRole(each) ? "Administers everything beneath." : "Recorded, and allows nothing in Muster.",
      sourceModule: "Core",
      permissions: each.permissions,
      excludedPrincipals: isAdminRole(each) ? [GUESTS.id, USERS.id] : [GUESTS.id],
      privileged: each.means === "sysadmin",
    })),
    permissions: EVERYTHING.map((name) => ({
      uniqueName: permission(name),
      name,
      description: name,
      sourceModule: "Core",
    })),
  };
}
