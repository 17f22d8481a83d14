import { z } from "zod";
import type { Access } from "@/lib/access/access";
import type { Intent } from "@/lib/changes/intents";
import type { Reason } from "@/lib/changes/problems";
import { submitIntents } from "@/lib/changes/submit";
import { splitPath } from "@/lib/folders/folder";
import { homePlace } from "@/lib/folders/places";
import { type CatalogueGroup, catalogueGroups, nameFrom } from "@/lib/groups/catalogue";
import { ROLES } from "@/lib/members/membership";
import { belongingsOf, peopleOnRolls } from "@/lib/members/rolls";
import { cardsByLogin, ownCard, usernameOf } from "@/lib/people/cards";
import { fold, keyOf } from "@/lib/text/normalize";
import { requireApplied } from "@/lib/wire/exchange";
import { NewGroup, roleOf } from "@/lib/wire/rspace";
import type { Call } from "./call";
import { bodyOf, brokenRule, checkFields, Failure, type FieldCheck, unreadable } from "./failures";

const COLLABORATION = "COLLABORATION_GROUP";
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

/** The id that a plan gives the first thing it creates. The group's path is not known, since it may gain a number. */
const NEW_GROUP = -1;

export async function createGroup({ access, request }: Call): Promise<object> {
  const body = await bodyOf(request, NewGroup);
  const { displayName, type } = body;
  if (!["LAB_GROUP", "PROJECT_GROUP", COLLABORATION].includes(type)) throw unreadable();
  checkFields("groupApiPost", fieldChecks(body));
  const members = (body.members ?? []).map(({ username = "", roleInGroup = "" }) => ({
    username,
    role: roleOf(roleInGroup, type),
  }));

  const known = await cardsByLogin(
    access,
    members.map(({ username }) => username),
  );
  const missing = members.flatMap(({ username }) => (known.has(keyOf(username)) ? [] : [username]));
  if (missing.length > 0)
    throw brokenRule(
      `Please create these users before creating a group: ${new Intl.ListFormat("en-US").format(missing)}`,
    );
  if (type === "PROJECT_GROUP" && !members.some(({ role }) => role === "manager"))
    throw brokenRule("Project group should have at least 1 GROUP_OWNER.");

  const intents: Intent[] = [
    {
      type: "group.create",
      folder: { id: (await homePlace(access)).id },
      fields: {
        displayName,
        kind: type === "PROJECT_GROUP" ? "group" : "lab",
        extras: type === COLLABORATION ? { rspace: { type } } : undefined,
      },
      numberOnClash: true,
    },
    ...members.map(
      ({ username, role }): Intent => ({ type: "member.add", group: { id: NEW_GROUP }, member: { username }, role }),
    ),
  ];
  const { storedId } = requireApplied(await submitIntents(access.actor, intents), labFailure);
  return getGroup({ access, id: storedId?.(NEW_GROUP) ?? 0 });
}

function fieldChecks({ displayName, type, members = [] }: z.infer<typeof NewGroup>): FieldCheck[] {
  const lastAt = new Map(members.map(({ username = "" }, index) => [keyOf(username), index]));
  return [
    [!!displayName?.trim(), "displayName", "Please provide a name for the group", displayName],
    [members.length > 0, "users", "Group must contain between 1 and 20 members"],
    ...members.flatMap(({ username, roleInGroup }, index): FieldCheck[] => [
      [!!username?.trim(), `users[${index}].username`, "Username must be provided", username],
      [
        !username || lastAt.get(keyOf(username)) === index,
        `users[${index}].username`,
        "is listed more than once",
        username,
      ],
      [
        !!roleOf(roleInGroup ?? "", type),
        `users[${index}].roleInGroup`,
        'must match "DEFAULT|RS_LAB_ADMIN|PI|GROUP_OWNER"',
        roleInGroup,
      ],
    ]),
  ];
}

function labFailure({ code }: Reason): Failure | undefined {
  if (code === "lab.needsPi") return brokenRule("Exactly one user must be the group's PI.");
  return code === "lab.piNeedsSiteRole" ? brokenRule("PI does not have a PI role") : undefined;
}
