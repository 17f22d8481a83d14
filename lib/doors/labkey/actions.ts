// Every action, with what it does with each parameter that LabKey defines for it. The manual is made from this.
import type { DeclaredCall } from "@/lib/files/http/calls";
import {
  addAssignment,
  clearAssignedRoles,
  deletePolicy,
  getPolicy,
  removeAssignment,
  savePolicy,
} from "./assignments";
import { bulkUpdateGroup } from "./bulk-update";
import type { Action } from "./call";
import { getGroupPerms, getGroupsForCurrentUser, getSecurableResources, listProjectGroups } from "./container-reads";
import { createContainer, getContainers } from "./containers";
import { createGroup, deleteGroup, renameGroup } from "./group-writes";
import { addGroupMember, removeGroupMember } from "./member-writes";
import { getRoles } from "./roles";
import { selectRows } from "./select-rows";
import { getUsers } from "./user-lists";
import { getUserPerms } from "./user-perms";
import { activateUsers, deactivateUsers, deleteUser, deleteUsers } from "./user-writes";
import { createNewUser, ensureLogin } from "./users";

type Declared = DeclaredCall & { run: Action; writes: boolean };
type Rest = Pick<DeclaredCall, "harmless" | "refused">;

const declaring =
  (writes: boolean) =>
  (name: string, run: Action, does: string, honoured = "", rest: Rest = {}): Declared => ({
    name,
    run,
    writes,
    does,
    honoured: honoured.split(" ").filter(Boolean),
    ...rest,
  });
const [read, write] = [declaring(false), declaring(true)];

const each = <Value>(names: string, value: Value): Record<string, Value> =>
  Object.fromEntries(names.split(" ").map((name) => [name, value]));

const NO = ["false", "0"];
const REDIRECT = { harmless: each("redirUrl returnUrl", "The answer is never a redirect.") };
const MEMBER_FIELDS = "userId email groupId firstName lastName displayName phone mobile pager im description";
const NEW_USER = "email sendEmail optionalMessage";
const ASSIGNMENT = "principalId email roleClassName confirm";

const ROWS = [
  "schemaName queryName query.queryName query.columns query.sort query.maxRows query.offset query.COLUMN~OPERATOR includeMetadata apiVersion",
  {
    harmless: {
      includeTotalCount: "The rows are always counted.",
      ...each("includeDetailsColumn includeUpdateColumn includeStyle", "A row has no links or styles."),
      ...each(
        "query.ignoreFilter query.selectionKey query.param.NAME minimalColumns",
        "The tables have no saved filters, selections, parameters or hidden columns.",
      ),
    },
    refused: {
      ...each("viewName query.viewName", { why: "There are no saved views." }),
      ...each("containerFilter query.containerFilterName", { why: "Ask each container in turn.", unless: ["Current"] }),
      "query.showRows": { why: "There are no selections.", unless: ["all", "paginated", "none"] },
      dataRegionName: { why: "Parameters take only that prefix.", unless: ["query"] },
      ...each("start limit sort dir", { why: "Use query.offset, query.maxRows and query.sort." }),
    },
  },
] satisfies [string, Rest];

/** The one action that a guest may call, under any container. */
export const WHOAMI: DeclaredCall = {
  name: "login-whoami",
  does: "Says who the caller is, and gives the CSRF token.",
  honoured: [],
};

export const ACTIONS: Declared[] = [
  read("security-ensureLogin", ensureLogin, "Asks a guest for credentials, or says who the caller is."),
  read(
    "user-getUsers",
    getUsers,
    "Lists the users of a group, a project or the site.",
    "groupId group name allMembers active includeDeactivatedAccounts permissions",
  ),
  write("security-createNewUser", createNewUser, "Creates users.", NEW_USER),
  write("security-createNewUsers", createNewUser, "The same.", NEW_USER),
  write("user-deactivateUsers", deactivateUsers, "Deactivates users.", "userId", REDIRECT),
  write("user-activateUsers", activateUsers, "Reactivates users.", "userId", REDIRECT),
  write("user-deleteUsers", deleteUsers, "Deletes users.", "userId", REDIRECT),
  write("security-deleteUser", deleteUser, "Deletes one user.", "id"),

  read("security-listProjectGroups", listProjectGroups, "Lists a project's groups.", "includeSiteGroups"),
  read("security-getGroupsForCurrentUser", getGroupsForCurrentUser, "Lists the caller's groups."),
  write("security-createGroup", createGroup, "Creates a group.", "name"),
  write("security-renameGroup", renameGroup, "Renames a group.", "id newName"),
  write("security-deleteGroup", deleteGroup, "Deletes a group.", "id"),
  write("security-addGroupMember", addGroupMember, "Adds users and groups to a group.", "groupId principalIds"),
  write("security-removeGroupMember", removeGroupMember, "Takes them out.", "groupId principalIds"),
  write(
    "security-bulkUpdateGroup",
    bulkUpdateGroup,
    "Adds, replaces or removes members. JSON only.",
    `groupId groupName createGroup method editOperation ${MEMBER_FIELDS.replace(/\w+/g, "members.$&")}`,
  ),

  read("security-getRoles", getRoles, "Lists the roles and permissions."),
  read(
    "security-getGroupPerms",
    getGroupPerms,
    "Lists groups with their roles.",
    "includeSubfolders includeEmptyPermGroups",
  ),
  read(
    "security-getUserPerms",
    getUserPerms,
    "Gives a user's roles, permissions and groups.",
    "userId userEmail includeSubfolders",
  ),
  read(
    "security-getSecurableResources",
    getSecurableResources,
    "Lists containers as resources.",
    "includeSubfolders includeEffectivePermissions",
  ),
  read("security-getPolicy", getPolicy, "Gives a container's role assignments.", "resourceId"),
  write(
    "security-savePolicy",
    savePolicy,
    "Replaces them.",
    "resourceId modifiedMillis assignments.userId assignments.role confirm",
    { harmless: { modified: "A stale policy is told by modifiedMillis." } },
  ),
  write("security-deletePolicy", deletePolicy, "Removes them all.", "resourceId confirm"),
  write("security-addAssignment", addAssignment, "Gives a role.", ASSIGNMENT),
  write("security-removeAssignment", removeAssignment, "Takes a role away.", ASSIGNMENT),
  write(
    "security-clearAssignedRoles",
    clearAssignedRoles,
    "Takes away all the roles of a user or a group.",
    "principalId email confirm",
  ),

  read(
    "project-getContainers",
    getContainers,
    "Gives a container and its children. With `includeSubfolders` it goes all the way down, or to `depth`.",
    "includeSubfolders depth includeEffectivePermissions includeStandardProperties",
    {
      harmless: each(
        "includeChildWorkbooks includeWorkbookChildren includeInheritableFormats moduleProperties",
        "There are no workbooks, formats or modules.",
      ),
      refused: {
        ...each("container containerFilter", { why: "Ask each container at its own address." }),
        multipleContainers: { why: "Ask each container at its own address.", unless: NO },
      },
    },
  ),
  write("core-createContainer", createContainer, "Creates a project or a folder.", "name title description", {
    refused: {
      isWorkbook: { why: "There are no workbooks.", unless: NO },
      type: { why: "There are only projects and folders.", unless: ["normal"] },
      folderType: { why: "A folder has no modules.", unless: ["None", "Collaboration", "Custom"] },
      ensureModules: { why: "A folder has no modules." },
    },
  }),

  read("query-selectRows", selectRows, "Reads one of the [tables](#tables).", ...ROWS),
  read("query-getQuery", selectRows, "The same.", ...ROWS),
];
