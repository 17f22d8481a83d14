import { z } from "zod";
import type { Access } from "@/lib/access/access";
import { groupNamed, personNamed } from "@/lib/doors/api/names";
import {
  dryRun,
  type List,
  type Paging,
  pageFrom,
  paging,
  placeOf,
  refuseMistyped,
  stretchOf,
} from "@/lib/doors/api/parameters";
import { outcomeResponse } from "@/lib/doors/api/responses";
import { list, listShape, read, route } from "@/lib/doors/api/route";
import { Answer } from "@/lib/files/http/answer";
import type { FeedChange } from "@/lib/history/feed";
import { changesAfter, feedChange } from "@/lib/history/feed";
import type { FeedMembership, FeedRecord } from "@/lib/history/feed-rows";
import { grantsInAfter, membershipsAfter, recordsAfter } from "@/lib/history/feed-rows";
import { sentenceText } from "@/lib/history/sentence";
import { undoChange } from "@/lib/history/undo/undo";
import type { AttributeValues } from "@/lib/model/attribute";
import { differingNames } from "@/lib/model/attribute";
import { memberAction, personAction } from "@/lib/model/effects";
import { refuse } from "@/lib/model/problems";
import { Id } from "@/lib/model/refs";
import type { RecordedEdit } from "@/lib/read/changes/recorded";
import type { Named } from "@/lib/read/search/named";
import { FIELD_TABLES } from "@/lib/write/describe";
import { GrantItem, showGrant } from "./grants";
import { showTerms, TermsItem } from "./members";

const ChangeItem = z
  .object({
    id: z.int(),
    at: z.string().describe("When it committed"),
    actor: z.string().nullable().describe("A login. Null for the command line and the first set-up"),
    caller: z.string().nullable().describe("Who signed in, when they acted as the actor"),
    requestedBy: z.array(z.string()).describe("The logins of the first three whose requests it granted"),
    door: z.string(),
    source: z.string().nullable().describe("Such as the name of a file"),
    text: z.string().describe("What the actor did, as History says it"),
    summary: Answer.shape.summary.describe("Of what you may see"),
    undoOf: z.int().nullable(),
    inPart: z.boolean().describe("It undid only a part of that change"),
    undoneBy: z.int().nullable(),
  })
  .meta({ id: "Change" });

function showChange({
  id,
  at,
  actor,
  caller,
  askers,
  door,
  source,
  sentence,
  summary,
  undoOf,
  inPart,
  undoneBy,
}: FeedChange): z.input<typeof ChangeItem> {
  const text = sentenceText(sentence);
  const login = (who: Named | null): string | null => who && (who.hint || who.name);
  return {
    id,
    at,
    actor: login(actor),
    caller: login(caller),
    requestedBy: askers.first.map(({ hint, name }) => hint || name),
    door,
    source,
    text,
    summary,
    undoOf,
    inPart,
    undoneBy,
  };
}

const Values = z.record(z.string(), z.unknown());

const RecordItem = z
  .object({
    subject: z.enum(["person", "group", "folder", "attribute"]),
    uuid: z.string(),
    name: z.string().describe("Today’s login, path or name"),
    action: z.enum(["created", "edited", "deleted", "restored", "merged", "erased"]),
    before: Values.describe("The fields that changed, of those that you may see"),
    after: Values,
  })
  .meta({ id: "ChangedRecord" });

function showRecord({ sysadmin }: Access, record: FeedRecord): z.input<typeof RecordItem> {
  const { subject, uuid, handle, before, after } = record;
  const isShown = (name: string): boolean => {
    const field = FIELD_TABLES[subject][name];
    return !!field?.exported && name !== "composite" && (sysadmin || (field.exported === "all" && !field.seenWith));
  };
  const [from, to] = [before, after].map(
    (side) => (subject === "person" ? side?.attributes : undefined) as AttributeValues | undefined,
  );
  const shown = (side: RecordedEdit["before"], values?: AttributeValues): Record<string, unknown> => ({
    ...Object.fromEntries(Object.entries(side ?? {}).filter(([name]) => isShown(name))),
    ...(values && {
      attributes: Object.fromEntries(differingNames(from ?? {}, to ?? {}).map((name) => [name, values[name] ?? null])),
    }),
  });
  return {
    subject,
    uuid,
    name: handle,
    action: personAction(record),
    before: shown(before, from),
    after: shown(after, to),
  };
}

const MembershipItem = z
  .object({
    group: z.string(),
    person: z.string().optional(),
    memberGroup: z.string().optional(),
    uuid: z.string().describe("The member’s"),
    action: z.enum(["added", "changed", "removed"]),
    before: TermsItem.nullable(),
    after: TermsItem.nullable(),
  })
  .meta({ id: "ChangedMembership" });

const ChangedGrant = z.object({ ...GrantItem.shape, action: z.enum(["given", "taken"]) }).meta({ id: "ChangedGrant" });

async function records(access: Access, change: FeedChange, page: Paging): Promise<List<z.input<typeof RecordItem>>> {
  const found = await recordsAfter(access, change, { after: placeOf(page, Infinity)[0], limit: page.limit + 1 });
  return pageFrom(
    found,
    page,
    ({ place }) => place,
    (record) => showRecord(access, record),
  );
}

async function memberships(
  access: Access,
  change: FeedChange,
  page: Paging,
): Promise<List<z.input<typeof MembershipItem>>> {
  const show = (row: FeedMembership): z.input<typeof MembershipItem> | [] => {
    const { group, handle, uuid, before, after } = row;
    if (handle === null) return [];
    const member = (after ?? before)?.isGroup ? { memberGroup: handle } : { person: handle };
    return {
      group,
      ...member,
      uuid,
      action: memberAction(row, change.at),
      before: before && showTerms(before),
      after: after && showTerms(after),
    };
  };
  return pageFrom(
    await membershipsAfter(access, change, placeOf(page), page.limit + 1),
    page,
    ({ groupId, memberId }) => `${groupId}.${memberId}`,
    show,
  );
}

async function grants(access: Access, change: FeedChange, page: Paging): Promise<List<z.input<typeof ChangedGrant>>> {
  const found = await grantsInAfter(access, change, stretchOf(page));
  return pageFrom(
    found,
    page,
    ({ id }) => id,
    (grant) => ({ ...showGrant(grant), action: grant.held ? ("given" as const) : ("taken" as const) }),
  );
}

const numberIn = (id: string): number => Id.safeParse(Number(id)).data ?? refuse("change.notFound", { id });

const UNDO_QUERY = {
  dryRun,
  group: z.string().optional().describe("Only what it did to this group: a path or a uuid"),
  person: z.string().optional().describe("Only what it did to this person: a login or a uuid"),
};

export const CHANGE_ROUTES = [
  read(
    {
      id: "listChanges",
      path: "/changes",
      summary: "The feed: changes in the order of their commits, oldest first",
      about: "Ask again with the last next, and you miss nothing, however long a change took.",
      query: paging,
      answer: z.object({
        items: z.array(ChangeItem),
        next: z.string().describe("Where to ask from next time. It is never null"),
      }),
    },
    async ({ access, query }) => {
      const [after] = placeOf(query);
      const found = await changesAfter(access, { after, limit: query.limit });
      return { items: found.map(showChange), next: String(found.at(-1)?.id ?? after) };
    },
  ),
  read(
    {
      id: "getChange",
      path: "/changes/{id}",
      summary: "Read a change, with the first of its rows",
      answer: z.object({
        ...ChangeItem.shape,
        records: listShape(RecordItem),
        memberships: listShape(MembershipItem),
        grants: listShape(ChangedGrant),
      }),
    },
    async ({ access, path }) => {
      const change = await feedChange(access, numberIn(path.id));
      const first = [access, change, { limit: 100 }] as const;
      return {
        ...showChange(change),
        records: await records(...first),
        memberships: await memberships(...first),
        grants: await grants(...first),
      };
    },
  ),
  list(
    {
      id: "listChangedRecords",
      path: "/changes/{id}/records",
      summary: "The people, groups, folders and attributes that a change made or edited",
      item: RecordItem,
    },
    async ({ access, path, query }) => records(access, await feedChange(access, numberIn(path.id)), query),
  ),
  list(
    {
      id: "listChangedMemberships",
      path: "/changes/{id}/memberships",
      summary: "The direct memberships that a change set",
      item: MembershipItem,
    },
    async ({ access, path, query }) => memberships(access, await feedChange(access, numberIn(path.id)), query),
  ),
  list(
    {
      id: "listChangedGrants",
      path: "/changes/{id}/grants",
      summary: "The rights that a change gave or took",
      item: ChangedGrant,
    },
    async ({ access, path, query }) => grants(access, await feedChange(access, numberIn(path.id)), query),
  ),
  route(
    {
      id: "undo",
      method: "POST",
      path: "/changes/{id}/undo",
      summary: "Undo a change",
      about:
        "What has been edited since is a warning, and is left alone. If that leaves nothing to undo, the status is 422.",
      lenient: true,
      query: UNDO_QUERY,
      answer: Answer,
    },
    async ({ request, access, path, query: { dryRun, group, person } }) => {
      refuseMistyped(request, UNDO_QUERY);
      const part = {
        groupId: group === undefined ? undefined : (await groupNamed(access, group)).id,
        memberId: person === undefined ? undefined : (await personNamed(access, person)).id,
      };
      return outcomeResponse(await undoChange(access.actor, numberIn(path.id), { dryRun, part }));
    },
  ),
];
