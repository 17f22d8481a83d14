import { z } from "zod";
import type { Access } from "@/lib/access/access";
import { folderNamed, groupNamed } from "@/lib/doors/api/names";
import { dryRun, flag, numberIn, pageFrom, placeOf, stretchOf } from "@/lib/doors/api/parameters";
import { list, read, route, withoutChange, write } from "@/lib/doors/api/route";
import { Answer } from "@/lib/files/http/answer";
import { ROOT_ID } from "@/lib/model/folder";
import { Guards } from "@/lib/model/source";
import { MIRROR_STATES } from "@/lib/model/target";
import { settingsApart, settingsShape } from "@/lib/sync/forms";
import { listDeliveries, replayDelivery, sendTestEvent } from "@/lib/sync/targets/deliveries";
import { deleteTarget, draftTarget, saveTarget, TargetFields, updateTarget } from "@/lib/sync/targets/edit";
import { TARGET_KINDS } from "@/lib/sync/targets/kinds";
import { listTargets, mirroredAfter, type ShownTarget, showTarget } from "@/lib/sync/targets/read";
import { runTarget } from "@/lib/sync/targets/run";
import { requireTargets } from "@/lib/sync/targets/store";

const SETTINGS = settingsShape(TARGET_KINDS);
const Kind = z.enum(Object.keys(TARGET_KINDS));

const Own = TargetFields.omit({ folderId: true, groupIds: true, adoptIds: true }).extend({
  folder: z
    .string()
    .nullable()
    .optional()
    .describe("It mirrors every group beneath this. An empty path is the whole site"),
  groups: z.array(z.string()).optional().describe("And these, by their paths or uuids"),
  adopt: z.array(z.string()).optional().describe("The groups that may take over a namesake there"),
});
const Fields = Own.extend(SETTINGS);

const TargetItem = z
  .object({
    id: z.int(),
    kind: Kind,
    ...Own.omit({ secret: true }).required().shape,
    ...SETTINGS,
    guards: Guards,
    hasSecret: z.boolean().describe("False too where it can no longer be read, and must be given again"),
    trouble: z.enum(["held", "failed"]).nullable(),
    error: z.string().nullable().describe("Why the far side could not be reached"),
    succeededAt: z.string().nullable(),
    comparedAt: z.string().nullable().describe("When it was last compared in full"),
  })
  .meta({ id: "Target" });

const MirrorItem = z
  .object({
    group: z.string(),
    name: z.string().describe("What it is called there"),
    state: z.enum(Object.keys(MIRROR_STATES)),
    error: z.string().nullable().describe("In the far side’s own words"),
    waiting: z.int().describe("Members who have yet to be added or removed"),
    absent: z.int().describe("Members who have no account there"),
  })
  .meta({ id: "MirroredGroup" });

const DeliveryItem = z
  .object({
    id: z.int(),
    messageId: z.string().describe("Its webhook-id"),
    type: z.string(),
    at: z.string(),
    group: z.string().nullable(),
    added: z.int(),
    removed: z.int(),
    attempts: z.int(),
    status: z.int().nullable().describe("Of the last answer"),
    error: z.string().nullable(),
    deliveredAt: z.string().nullable(),
    dueAt: z.string().nullable().describe("Null unless it is still to be sent"),
  })
  .meta({ id: "Delivery" });

function itemOf(target: ShownTarget): z.input<typeof TargetItem> {
  const { id, kind, name, settings, folder, naming, guards, trouble, error, succeededAt, comparedAt } = target;
  return {
    ...{ id, kind, name, ...settings, folder, naming, guards, trouble, error, succeededAt, comparedAt },
    groups: target.groups.map(({ path }) => path),
    adopt: target.adopted.map(({ path }) => path),
    paused: !!target.pausedBy,
    hasSecret: target.secret === "set",
  } as z.input<typeof TargetItem>;
}

const idIn = ({ target }: { target: string }): number => numberIn(target);

const itemWith = async (access: Access, id: number) => itemOf(await showTarget(access, id));

async function fieldsIn(access: Access, body: Record<string, unknown>): Promise<TargetFields> {
  // Before any name is looked up, so that anyone else gets one answer.
  requireTargets(access);
  const { folder, groups, adopt, ...fields } = settingsApart<z.infer<typeof Own>>(body, SETTINGS);
  const idsOf = async (words: string[]): Promise<number[]> => {
    const ids: number[] = [];
    for (const word of words) ids.push((await groupNamed(access, word)).id);
    return ids;
  };
  return {
    ...fields,
    ...(folder !== undefined && {
      folderId: folder === null ? null : folder === "" ? ROOT_ID : (await folderNamed(access, folder)).id,
    }),
    ...(groups && { groupIds: await idsOf(groups) }),
    ...(adopt && { adoptIds: await idsOf(adopt) }),
  };
}

export const TARGET_ROUTES = [
  list(
    { id: "listTargets", path: "/targets", summary: "List the targets", item: TargetItem },
    async ({ access, query }) => {
      const later = (await listTargets(access)).filter(({ id }) => id > placeOf(query)[0]);
      return pageFrom(later, query, ({ id }) => id, itemOf);
    },
  ),
  write(
    {
      id: "createTarget",
      method: "POST",
      path: "/targets",
      summary: "Make a target",
      about: "It is on at once, unless `paused`.",
      body: Fields.extend({ name: z.string(), kind: Kind }),
      item: TargetItem,
    },
    async ({ access, body: { kind, ...body }, query }) => {
      const draft = await draftTarget(access, { ...(await fieldsIn(access, body)), kind: String(kind) });
      const id = query.dryRun ? 0 : await saveTarget(access, draft);
      return withoutChange(query, () => itemWith(access, id));
    },
  ),
  read(
    { id: "getTarget", path: "/targets/{target}", summary: "Read a target", answer: TargetItem },
    ({ access, path }) => itemWith(access, idIn(path)),
  ),
  write(
    {
      id: "updateTarget",
      method: "PATCH",
      path: "/targets/{target}",
      summary: "Edit, pause or resume a target",
      about:
        "A group that it no longer has is emptied there. With a new `url` it starts afresh, and a new host needs the secret again.",
      body: Fields,
      item: TargetItem,
    },
    async ({ access, path, body, query }) => {
      await updateTarget(access, idIn(path), await fieldsIn(access, body), query);
      return withoutChange(query, () => itemWith(access, idIn(path)));
    },
  ),
  write(
    {
      id: "deleteTarget",
      method: "DELETE",
      path: "/targets/{target}",
      summary: "Delete a target. The far side is left as it is",
      item: TargetItem,
    },
    async ({ access, path, query }) => {
      const item = await itemWith(access, idIn(path));
      await deleteTarget(access, idIn(path), query);
      return withoutChange(query, async () => item);
    },
  ),
  route(
    {
      id: "runTarget",
      method: "POST",
      path: "/targets/{target}/runs",
      summary: "Compare a target in full now, and answer when it is done",
      about:
        "The summary counts what was done there. It is 422 if removals are held, or the far side cannot be reached. A group or a person that fails is among the problems, and holds up no other.",
      query: { dryRun, force: flag("Remove the members there whom Muster never put in, however many") },
      answer: Answer.extend({ held: z.boolean() }).meta({ id: "TargetRunAnswer" }),
    },
    async ({ access, path, query }) => {
      const { isRefused, ...answer } = await runTarget(access, idIn(path), query);
      return Response.json(answer, { status: isRefused ? 422 : 200 });
    },
  ),
  list(
    {
      id: "listMirroredGroups",
      path: "/targets/{target}/groups",
      summary: "List a target’s groups, and whether each is in step",
      item: MirrorItem,
    },
    async ({ access, path, query }) =>
      pageFrom(
        await mirroredAfter(access, idIn(path), stretchOf(query)),
        query,
        ({ groupId }) => groupId,
        ({ path: group, name, state, error, waiting, absent }) => ({ group, name, state, error, waiting, absent }),
      ),
  ),
  list(
    {
      id: "listDeliveries",
      path: "/targets/{target}/deliveries",
      summary: "List a webhook’s deliveries, the latest first",
      item: DeliveryItem,
    },
    async ({ access, path, query }) =>
      pageFrom(
        await listDeliveries(access, idIn(path), { before: placeOf(query)[0], limit: query.limit + 1 }),
        query,
        ({ id }) => id,
        (delivery) => delivery,
      ),
  ),
  write(
    {
      id: "sendTestEvent",
      method: "POST",
      path: "/targets/{target}/deliveries",
      summary: "Send a webhook a test event",
      item: DeliveryItem,
    },
    async ({ access, path, query }) => {
      const sent = query.dryRun
        ? (await listDeliveries(access, idIn(path), { limit: 1 }))[0]
        : await sendTestEvent(access, idIn(path));
      return { ...withoutChange(query), item: async () => sent };
    },
  ),
  write(
    {
      id: "replayDelivery",
      method: "POST",
      path: "/targets/{target}/deliveries/{delivery}/replay",
      summary: "Send a delivery again, and every later one of its group",
      item: z.null(),
    },
    async ({ access, path, query }) => {
      await replayDelivery(access, idIn(path), numberIn(path.delivery), query);
      return withoutChange(query);
    },
  ),
];
