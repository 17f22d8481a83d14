import { z } from "zod";
import type { Access } from "@/lib/access/access";
import { submitIntents } from "@/lib/changes/submit";
import { splitPath } from "@/lib/folders/folder";
import { homePlace } from "@/lib/folders/places";
import { type CatalogueGroup, catalogueGroups, nameFrom } from "@/lib/groups/listings";
import { ROLES } from "@/lib/members/membership";
import { belongingsOf, peopleOnRolls } from "@/lib/members/rolls";
import { ownCard, usernameOf } from "@/lib/people/cards";
import { fold } from "@/lib/text/normalize";
import { requireApplied } from "@/lib/wire/exchange";
import type { Call } from "./call";
import { Failure } from "./failures";

export const COLLABORATION = "COLLABORATION_GROUP";
const Collaboration = z.object({ rspace: z.object({ type: z.literal(COLLABORATION) }) });

function typeOf({ kind, extras }: CatalogueGroup): string {
  if (kind !== "lab") return "PROJECT_GROUP";
  return Collaboration.safeParse(extras).success ? COLLABORATION : "LAB_GROUP";
}

/** RSpace's groups do not nest, so whoever is in one through another group is listed as a plain member. */
async function shown(access: Access, groups: CatalogueGroup[]): Promise<(object & { name: string })[]> {
  const [home, rolls] = await Promise.all([
    homePlace(access),
    peopleOnRolls(
      access,
      groups.map(({ id }) => id),
      true,
    ),
  ]);
  const described = groups.map((group) => {
    const roles = { pi: "PI", manager: group.kind === "lab" ? "LAB_ADMIN" : "GROUP_OWNER", member: "USER" };
    const members = (rolls.get(group.id) ?? []).toSorted(
      (a, b) => ROLES.indexOf(b.role) - ROLES.indexOf(a.role) || usernameOf(a).localeCompare(usernameOf(b), "en"),
    );
    return {
      id: group.id,
      globalId: `GP${group.id}`,
      name: splitPath(group.path).folderPath === home.path ? group.displayName : nameFrom(home.path, group),
      type: typeOf(group),
      // Clients expect numbers, and the folder that holds the group is the nearest thing.
      sharedFolderId: group.folderId,
      sharedSnippetFolderId: group.folderId,
      raid: null,
      members: members.map((card) => ({ id: card.id, username: usernameOf(card), role: roles[card.role] })),
      uniqueName: group.displayName.replace(/[^A-Za-z0-9]/g, "") + group.uuid.slice(-4),
      _links: [],
    };
  });
  return described.sort((a, b) => a.name.localeCompare(b.name, "en"));
}

export async function listOwnGroups({ access }: Call): Promise<object> {
  const self = await ownCard(access);
  return shown(
    access,
    ((await belongingsOf(access, [self])).get(self.id) ?? []).map(({ group }) => group),
  );
}

export async function searchGroups({ access, query }: Call): Promise<object> {
  const wanted = fold(query.get("query") ?? "");
  const labs = (await catalogueGroups(access)).filter((group) => typeOf(group) === "LAB_GROUP");
  return shown(
    access,
    labs.filter(({ displayName }) => fold(displayName).includes(wanted)),
  );
}

export async function getGroup({ access, id }: Pick<Call, "access" | "id">): Promise<object> {
  const [group] = await shown(access, await catalogueGroups(access, { ids: [id], right: "read" }));
  if (!group) throw new Failure(404, `Group with id: ${id} not found, or the user isn't a member.`);
  return group;
}

export async function deleteGroup({ access, id }: Call): Promise<undefined> {
  if ((await catalogueGroups(access, { ids: [id] })).length === 0) throw new Failure(404, `No group with id=${id}`);
  requireApplied(await submitIntents(access.actor, [{ type: "group.delete", group: { id } }]));
}
