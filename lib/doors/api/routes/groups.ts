import { z } from "zod";
import type { Access } from "@/lib/access/access";
import { loadAccess } from "@/lib/access/access";
import { folderNamed, groupNamed, personRef } from "@/lib/doors/api/names";
import { flag, pageFrom, q, stretchOf } from "@/lib/doors/api/parameters";
import { list, read, write } from "@/lib/doors/api/route";
import { exportedOf, exportedShape, shownShape } from "@/lib/model/fields/field";
import { GROUP_FIELDS } from "@/lib/model/fields/group";
import { pathKey, splitPath } from "@/lib/model/folder";
import { KINDS, OPERATORS } from "@/lib/model/group";
import type { Intent } from "@/lib/model/intents/intent";
import type { FolderRef, GroupRef } from "@/lib/model/refs";
import { has } from "@/lib/model/rights";
import { checkName } from "@/lib/model/values";
import type { Condition } from "@/lib/read/query/condition";
import { equals } from "@/lib/read/query/condition";
import type { GroupRecord } from "@/lib/read/query/groups";
import { lookUpGroups, searchGroups } from "@/lib/read/query/groups";
import { submitIntents } from "@/lib/write/submit";

const path = z.string().describe("Names joined by colons");
const ruleOf = <Factor extends z.ZodType>(factor: Factor) => ({
  operator: z.enum(OPERATORS),
  left: factor,
  right: factor,
});

const GroupItem = z
  .object({
    uuid: z.string(),
    path,
    ...shownShape(GROUP_FIELDS),
    composite: z
      .object(ruleOf(z.string().nullable().describe("A path, or null for a group that you may not view")))
      .nullable(),
  })
  .meta({ id: "Group", description: "What you may not see is blank" });
type GroupItem = z.input<typeof GroupItem>;

const Fields = z.strictObject({
  ...exportedShape(GROUP_FIELDS),
  composite: z
    .strictObject(ruleOf(path))
    .nullable()
    .optional()
    .describe("The rule that says who is in it. Null is none"),
});

/** Reads the paths that these groups' rules need, and then shows any of them. */
async function showing(access: Access, groups: GroupRecord[]): Promise<(group: GroupRecord) => GroupItem> {
  const ids = groups.flatMap(({ composite }) => (composite ? [composite.leftId, composite.rightId] : []));
  const factors = ids.length > 0 ? await lookUpGroups(access, { ids }) : undefined;
  const pathOf = (id: number): string | null => factors?.byId(id)?.path ?? null;
  return (group) => ({
    uuid: group.uuid,
    ...exportedOf(GROUP_FIELDS, group),
    composite: group.composite && {
      operator: group.composite.operator,
      left: pathOf(group.composite.leftId),
      right: pathOf(group.composite.rightId),
    },
    extras: has(group.rights, "admin") ? group.extras : {},
  });
}

const showGroup = async (access: Access, group: GroupRecord): Promise<GroupItem> =>
  (await showing(access, [group]))(group);

/** With the rights that the change has left the caller. */
async function afterwards({ actor }: Access, word: string): Promise<GroupItem> {
  const access = await loadAccess(actor);
  return showGroup(access, await groupNamed(access, word));
}

/** A path as the folder that must be there, and the name within it. */
export function placeAt(path: string): { ensure: Intent[]; folder: FolderRef; name: string } {
  const { folderPath, name } = splitPath(path);
  if (path.includes(":")) checkName(folderPath.split(":")[0] ?? "");
  return {
    ensure: folderPath ? [{ type: "folder.ensure", path: folderPath }] : [],
    folder: { path: folderPath },
    name,
  };
}

function composing(group: GroupRef, rule: z.infer<typeof Fields>["composite"]): Intent[] {
  if (rule === undefined) return [];
  return [
    {
      type: "group.compose",
      group,
      rule: rule && { operator: rule.operator, left: { path: rule.left }, right: { path: rule.right } },
    },
  ];
}

export const GROUP_ROUTES = [
  list(
    {
      id: "listGroups",
      path: "/groups",
      summary: "List groups",
      about: "Those that you may view, in the order of their creation.",
      query: {
        q,
        folder: z.string().optional().describe("Only those beneath this folder"),
        kind: z.enum(KINDS).optional(),
      },
      item: GroupItem,
    },
    async ({ access, query }) => {
      const all: Condition[] = [{ matches: query.q ?? "" }];
      if (query.folder) all.push({ beneath: [(await folderNamed(access, query.folder)).id] });
      if (query.kind) all.push(equals({ column: "kind" }, query.kind));
      const { rows } = await searchGroups(access, { where: { all }, ...stretchOf(query) });
      return pageFrom(rows, query, ({ id }) => id, await showing(access, rows));
    },
  ),
  write(
    {
      id: "createGroup",
      method: "POST",
      path: "/groups",
      summary: "Create a group or a lab",
      about: "Folders on its path are created if they are missing.",
      body: z.strictObject({
        path,
        ...Fields.shape,
        pi: z
          .string()
          .optional()
          .describe("The login or the uuid of a lab’s first PI. A PI who leaves it out leads the lab themselves"),
      }),
      item: GroupItem,
    },
    async ({ access, body: { path, composite, pi, ...fields }, query }) => {
      const { ensure, folder, name } = placeAt(path);
      const kind = fields.kind ?? (pi ? "lab" : undefined);
      const leader = pi
        ? personRef(pi)
        : kind === "lab" && access.siteRole === "pi"
          ? { id: access.actor.personId ?? 0 }
          : undefined;
      const intents: Intent[] = [
        ...ensure,
        { type: "group.create", folder, fields: { ...fields, name, kind } },
        ...composing({ path }, composite),
      ];
      if (leader) intents.push({ type: "member.add", group: { path }, member: leader, role: "pi", promote: true });
      return { outcome: await submitIntents(access.actor, intents, query), item: () => afterwards(access, path) };
    },
  ),
  read(
    { id: "getGroup", path: "/groups/{group}", summary: "Read a group", answer: GroupItem },
    async ({ access, path }) => showGroup(access, await groupNamed(access, path.group)),
  ),
  write(
    {
      id: "updateGroup",
      method: "PATCH",
      path: "/groups/{group}",
      summary: "Edit, rename or move a group",
      about: "A field that is left out stays as it is. After a change of path, the former one still leads to it.",
      body: z.strictObject({ path: path.optional(), ...Fields.shape }),
      item: GroupItem,
    },
    async ({ access, path, body: { path: to, composite, ...fields }, query }) => {
      const { id, uuid, path: from } = await groupNamed(access, path.group);
      const place = to === undefined || to === from ? undefined : placeAt(to);
      const moves = place && pathKey(splitPath(from).folderPath) !== pathKey(splitPath(to ?? "").folderPath);
      const intents: Intent[] = [
        ...(moves ? place.ensure : []),
        // A composite ends before a filter takes its place, and begins after one has gone.
        ...(composite ? [] : composing({ id }, composite)),
        {
          type: "group.update",
          group: { id },
          fields: { ...fields, name: place?.name },
          folder: moves ? place.folder : undefined,
        },
        ...(composite ? composing({ id }, composite) : []),
      ];
      return { outcome: await submitIntents(access.actor, intents, query), item: () => afterwards(access, uuid) };
    },
  ),
  write(
    {
      id: "deleteGroup",
      method: "DELETE",
      path: "/groups/{group}",
      summary: "Delete a group",
      query: { cutRules: flag("End the rules that use it, in place of refusing") },
      item: GroupItem,
    },
    async ({ access, path, query: { dryRun, cutRules } }) => {
      const group = await groupNamed(access, path.group);
      const item = await showGroup(access, group);
      return {
        outcome: await submitIntents(access.actor, [{ type: "group.delete", group: { id: group.id }, cutRules }], {
          dryRun,
        }),
        item: async () => item,
      };
    },
  ),
];
