import type { DeclaredCall } from "@/lib/files/http/calls";
import { addUsersToGroup, importAssignments, removeUsersFromGroup } from "./assignments";
import type { Handler } from "./call";
import type { FaultName } from "./codes";
import { addGroups, removeGroups, updateGroups } from "./groups";
import { listGroups, listUsers, userGroupReport } from "./reads";
import { assignRole, roleAssignmentReport, unassignRole } from "./roles";
import { addUsers, removeUsers, updateUsers } from "./users";

/** Its name is its method and its path. */
export type Route = DeclaredCall & {
  handler: Handler;
  /** Completes "Failed to". */
  task: string;
  /** The code of a request that is refused as a whole, if not that of the group routes. */
  malformed?: FaultName;
  takesFile?: true;
};

const GROUP = [
  "groups.groupname",
  "groups.description",
  "groups.members.users.userlogin",
  "groups.members.groups.groupname",
];
const USER = ["users.userlogin", "users.firstname", "users.lastname", "users.email"];

const NO_PASSWORD = { why: "A password is given only when the user is added." };
const NO_GROUPS = { why: "Use the group routes." };

export const CALLS: Route[] = [
  {
    name: "POST /v2/groups/add",
    does: "Creates groups in order, so one may contain an earlier one. A group with a bad member is not created.",
    honoured: GROUP,
    handler: addGroups,
    task: "add groups",
  },
  {
    name: "PUT /v1/groups/update",
    does: "Renames, describes and adds members. It removes nobody. A `type` other than `EPM` fails the item.",
    honoured: ["groups.identity", "groups.type", ...GROUP],
    handler: updateGroups,
    task: "update groups",
  },
  {
    name: "POST /v2/groups/remove",
    does: "Deletes groups.",
    honoured: ["groups.groupname"],
    handler: removeGroups,
    task: "remove groups",
    malformed: "groupRemovalMalformed",
  },
  {
    name: "PUT /v2/groups/adduserstogroup",
    does: "Adds direct members. Adding a member again succeeds.",
    honoured: ["groupname", "users.userlogin"],
    handler: addUsersToGroup,
    task: "add users to group",
  },
  {
    name: "PUT /v2/groups/removeusersfromgroup",
    does: "Removes direct members. Removing a non-member succeeds.",
    honoured: ["groupname", "users.userlogin"],
    handler: removeUsersFromGroup,
    task: "remove users from group",
  },
  {
    name: "POST /v1/import/usergroupassignments",
    does: "Adds a direct member for each row of a CSV, in UTF-8 or ANSI.",
    honoured: ["User Login", "Group"],
    harmless: Object.fromEntries(
      ["First Name", "Last Name", "Email", "Direct"].map((column) => [
        column,
        "Oracle does not read these columns of its User Group Report either.",
      ]),
    ),
    handler: importAssignments,
    task: "import assignments",
    takesFile: true,
  },
  {
    name: "POST /v1/groups/list",
    does: "Lists groups; `groupname` matches whole. Predefined ones come when asked for by type or name. An unknown `type` is 400.",
    honoured: ["groupname", "type", "members", "roles"],
    handler: listGroups,
    task: "list groups",
  },
  {
    name: "POST /v1/users/list",
    does: "Lists people. `userlogin` matches whole, and `userattribute` part of a login or a name.",
    honoured: [
      "userlogin",
      "userattribute",
      "epmgroups",
      "memberof",
      "idcsgroups",
      "applicationroles",
      "roles",
      "granularroles",
      "indirect",
    ],
    handler: listUsers,
    task: "list users",
    malformed: "usersMalformed",
  },
  {
    name: "GET /v2/report/usergroupreport",
    does: "Each person's groups, direct or not.",
    honoured: ["userlogin", "userattribute", "groupname"],
    handler: userGroupReport,
    task: "make the report",
  },
  {
    name: "POST /v2/users/add",
    does: "Creates people. `email` is required. On a site that sends no mail, `resetpassword: true` is 400 and nobody is added.",
    honoured: [...USER, "users.password", "users.userpassword", "users.resetpassword"],
    handler: addUsers,
    task: "add users",
    malformed: "usersMalformed",
  },
  {
    name: "PUT /v2/users/update",
    does: "Sets the fields that are given, and creates nobody. A blank `email` fails the item. For a sysadmin.",
    honoured: USER,
    refused: {
      "users.password": NO_PASSWORD,
      "users.userpassword": NO_PASSWORD,
      "users.resetpassword": { why: "People ask for a new password on the sign-in page.", unless: ["false"] },
      "users.groups": NO_GROUPS,
      "users.epmgroups": NO_GROUPS,
      "users.idcsgroups": NO_GROUPS,
      "users.memberof": NO_GROUPS,
    },
    handler: updateUsers,
    task: "update users",
    malformed: "usersMalformed",
  },
  {
    name: "POST /v2/users/remove",
    does: "Deletes people, but not the caller. For a sysadmin.",
    honoured: ["users.userlogin"],
    handler: removeUsers,
    task: "remove users",
    malformed: "usersMalformed",
  },
  {
    name: "PUT /v2/role/assign/user",
    does: "Gives a [predefined role](#roles), beside any others. For a sysadmin.",
    honoured: ["rolename", "users.userlogin"],
    handler: assignRole,
    task: "assign role",
    malformed: "usersMalformed",
  },
  {
    name: "PUT /v2/role/unassign/user",
    does: "Takes a role away. It succeeds for someone who does not have it. For a sysadmin.",
    honoured: ["rolename", "users.userlogin"],
    handler: unassignRole,
    task: "unassign role",
    malformed: "usersMalformed",
  },
  {
    name: "GET /v2/report/roleassignmentreport/user",
    does: "Each person's roles. For a sysadmin.",
    honoured: ["userlogin", "userattribute", "rolename"],
    handler: roleAssignmentReport,
    task: "make the report",
    malformed: "usersMalformed",
  },
];
