import { z } from "zod";
import type { Access } from "@/lib/access/access";
import { fold } from "@/lib/base/normalize";
import { ROLES } from "@/lib/model/membership";
import { usernameOf } from "@/lib/model/person";
import { equals } from "@/lib/read/query/condition";
import { type GroupRecord, lookUpGroups, searchGroups } from "@/lib/read/query/groups";
import { groupsOfMembers, peopleInGroups } from "@/lib/read/query/memberships";
import { ownRecord } from "@/lib/read/query/people";
import type { Call } from "./call";
import { Failure } from "./failures";

export const COLLABORATION = "COLLABORATION_GROUP";
const Collaboration = z.object({ rspace: z.object({ type: z.literal(COLLABORATION) }) });

function typeOf({ kind, extras }: GroupRecord): string {
  if (kind !== "lab") return "PROJECT_GROUP";
  return Collaboration.safeParse(extras).success ? COLLABORATION : "LAB_GROUP";
}

/** RSpace's groups do not nest, so whoever is in one through another group is listed as a plain member. */
async function shown(access: Access, groups: GroupRecord[]): Promise<(object & { name: string })[]> {
  const membersOf = await peopleInGroups(access, groups, { indirect: true });
  const described = groups.map((group) => {
    const roles = { pi: "PI", manager: group.kind === "lab" ? "LAB_ADMIN" : "GROUP_OWNER", member: "USER" };
    const members = membersOf(group.id).toSorted(
      (a, b) =>
        ROLES.indexOf(b.role) - ROLES.indexOf(a.role) || usernameOf(a.person).localeCompare(usernameOf(b.person), "en"),
    );
    return {
      id: group.id,
      globalId: `GP${group.id}`,
      name: group.label,
      type: typeOf(group),
      // Clients expect numbers, and the folder that holds the group is the nearest thing.
      sharedFolderId: group.folderId,
      sharedSnippetFolderId: group.folderId,
      raid: null,
      members: members.map(({ person, role }) => ({ id: person.id, username: usernameOf(person), role: roles[role] })),
      uniqueName: group.displayName.replace(/[^A-Za-z0-9]/g, "") + group.uuid.slice(-4),
      _links: [],
    };
  });
  return described.sort((a, b) => a.name.localeCompare(b.name, "en"));
}

export async function listOwnGroups({ access }: Call): Promise<object> {
  const self = await ownRecord(access);
  return shown(
    access,
    (await groupsOfMembers(access, [self]))(self.id).map(({ group }) => group),
  );
}

export async function searchLabs({ access, query }: Call): Promise<object> {
  const wanted = fold(query.get("query") ?? "");
  const labs = (await searchGroups(access, { where: equals({ column: "kind" }, "lab") })).rows.filter(
    (group) => typeOf(group) === "LAB_GROUP",
  );
  return shown(
    access,
    labs.filter(({ displayName }) => fold(displayName).includes(wanted)),
  );
}

export async function getGroup({ access, id }: Pick<Call, "access" | "id">): Promise<object> {
  const [group] = await shown(access, (await lookUpGroups(access, { ids: [id] }, "read")).all);
  if (!group) throw new Failure(404, `Group with id: ${id} not found, or the user isn't a member.`);
  return group;
}
