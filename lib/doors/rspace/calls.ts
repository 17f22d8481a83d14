import type { DeclaredCall } from "@/lib/files/http/calls";
import type { Handler } from "./call";
import { createGroup } from "./create-group";
import { createUser } from "./create-user";
import { deleteGroup, deleteTempUser, deleteUser } from "./delete";
import { getGroup, listOwnGroups, searchLabs } from "./groups";
import { listUsers } from "./list-users";
import { setActive, whoami } from "./users";

/** The release whose API this follows. Clients compare it with the least that they need. */
const RSPACE_VERSION = "2.26.0";

/** Each is named by its method and its path. The first path that fits a request is its route. */
export const CALLS: (DeclaredCall & { handler: Handler })[] = [
  {
    name: "POST /sysadmin/users",
    does: "Creates a person who can sign in. An `apiKey` in the body becomes their token.",
    honoured: ["username", "password", "email", "firstName", "lastName", "role", "affiliation", "apiKey"],
    harmless: {
      createGroupForPi: "As in RSpace, `true` is 422 with `ROLE_PI`, and asks for nothing with another role.",
    },
    handler: createUser,
  },
  {
    name: "GET /sysadmin/users",
    does: "Lists people in pages. Send `tempAccountsOnly=false`.",
    honoured: ["pageNumber", "pageSize", "orderBy", "createdBefore", "lastLoginBefore", "tempAccountsOnly"],
    handler: listUsers,
  },
  { name: "PUT /sysadmin/users/{id}/enable", does: "Reactivates a person.", honoured: [], handler: setActive(true) },
  { name: "PUT /sysadmin/users/{id}/disable", does: "Deactivates a person.", honoured: [], handler: setActive(false) },
  {
    name: "DELETE /sysadmin/users/{id}",
    does: "Deletes a person, [unless they must stay](#deleting).",
    honoured: ["maxLastLogin"],
    handler: deleteUser,
  },
  {
    name: "DELETE /sysadmin/users/temp/{id}",
    does: "Always answers 422, since no account is temporary.",
    honoured: [],
    handler: deleteTempUser,
  },
  {
    name: "POST /sysadmin/groups",
    does: "Creates a group with its members, all or nothing.",
    honoured: [
      "displayName",
      "name",
      "type",
      "members.username",
      "members.roleInGroup",
      "users.username",
      "users.roleInGroup",
    ],
    handler: createGroup,
  },
  {
    name: "DELETE /sysadmin/groups/{id}",
    does: "Deletes a group, [unless it must stay](#deleting).",
    honoured: [],
    handler: deleteGroup,
  },
  { name: "GET /groups", does: "The caller's groups.", honoured: [], handler: listOwnGroups },
  {
    name: "GET /groups/search",
    does: "The labs that the caller may see, by a part of their name.",
    honoured: ["query"],
    handler: searchLabs,
  },
  { name: "GET /groups/{id}", does: "A group that the caller may read.", honoured: [], handler: getGroup },
  { name: "GET /userDetails/whoami", does: "The caller.", honoured: [], handler: whoami },
  {
    name: "GET /status",
    does: `Answers \`rspaceVersion\` ${RSPACE_VERSION}, the release that this API follows.`,
    honoured: [],
    handler: async () => ({ message: "OK", rspaceVersion: RSPACE_VERSION }),
  },
];
