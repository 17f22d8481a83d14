import { z } from "zod";
import type { Access } from "@/lib/access/access";
import { groupNamed } from "@/lib/doors/api/names";
import { pageFrom, stretchOf } from "@/lib/doors/api/parameters";
import { list, read, withoutChange, write } from "@/lib/doors/api/route";
import { LINK_DAYS, OBSTACLES, RENEWAL_MONTHS, REQUEST_KINDS, REQUEST_STATUSES } from "@/lib/model/inbox";
import { refuse } from "@/lib/model/problems";
import { Id } from "@/lib/model/refs";
import { makeRequest, withdraw } from "@/lib/workflows/requests/ask";
import { Approval, approve, decline } from "@/lib/workflows/requests/decide";
import type { JoinLink } from "@/lib/workflows/requests/join-link";
import { makeJoinLink, readJoinLink, revokeJoinLink } from "@/lib/workflows/requests/join-link";
import type { RequestRow } from "@/lib/workflows/requests/list";
import { findRequest, requestsAfter } from "@/lib/workflows/requests/list";

const RequestItem = z
  .object({
    id: z.int(),
    kind: z.enum(REQUEST_KINDS),
    status: z.enum(REQUEST_STATUSES),
    group: z.string().nullable().describe("A path. Null for a group that you may not view"),
    groupName: z.string(),
    person: z.string().describe("The asker’s login, or the address that a newcomer has proved"),
    personName: z.string(),
    newcomer: z.boolean().describe("Approving it creates the person"),
    reason: z.string(),
    createdAt: z.string(),
    expiresAt: z.string(),
    obstacle: z.string().nullable().describe("Why a pending request can no longer be granted"),
    mayDecide: z.boolean(),
    decidedBy: z.string().nullable().describe("A name"),
    decidedAt: z.string().nullable(),
    answer: z.string().nullable(),
    changeId: z.int().nullable(),
  })
  .meta({ id: "MemberRequest" });

function showRequest({ group, person, personId, obstacle, ...row }: RequestRow): z.input<typeof RequestItem> {
  return RequestItem.parse({
    ...row,
    group: group.hint || null,
    groupName: group.name,
    person: person.hint,
    personName: person.name,
    newcomer: personId === null,
    obstacle: obstacle && OBSTACLES[obstacle],
    mayDecide: row.mayDecide && row.status === "pending",
  });
}

const idIn = (id: string): number => Id.safeParse(Number(id)).data ?? refuse("request.notFound", { id });
const shown = (access: Access, id: number) => async () => showRequest(await findRequest(access, id));

const LinkItem = z
  .object({
    url: z.string(),
    expiresAt: z.string().nullable(),
    takesNewcomers: z.boolean().describe("It works without an account too"),
  })
  .meta({ id: "JoinLink" });

const linkOf = async (access: Access, groupId: number): Promise<JoinLink> =>
  (await readJoinLink(access, groupId)) ?? refuse("joinLink.notFound", {});

export const REQUEST_ROUTES = [
  list(
    {
      id: "listRequests",
      path: "/requests",
      summary: "List requests",
      about: "Your own, and those about groups whose members you edit, oldest first.",
      query: { status: z.enum(REQUEST_STATUSES).optional(), group: z.string().optional().describe("A path or a uuid") },
      item: RequestItem,
    },
    async ({ access, query }) => {
      const groupId = query.group === undefined ? undefined : (await groupNamed(access, query.group)).id;
      return pageFrom(
        await requestsAfter(access, { status: query.status, groupId }, stretchOf(query)),
        query,
        ({ id }) => id,
        showRequest,
      );
    },
  ),
  write(
    {
      id: "createRequest",
      method: "POST",
      path: "/requests",
      summary: "Ask to join a group, to stay longer in it, or to leave it",
      about: "Asking again answers with the request that is pending.",
      body: z.strictObject({
        group: z.string().describe("A path or a uuid"),
        kind: z.enum(REQUEST_KINDS).default("join"),
        reason: z.string().nullish().describe("For those who decide"),
      }),
      item: RequestItem,
    },
    async ({ access, body: { group, kind, reason }, query }) => {
      const groupId = (await groupNamed(access, group)).id;
      return withoutChange(
        query,
        shown(access, await makeRequest(access, { groupId, kind, reason: reason ?? "" }, query.dryRun)),
      );
    },
  ),
  read(
    { id: "getRequest", path: "/requests/{id}", summary: "Read a request", answer: RequestItem },
    ({ access, path }) => shown(access, idIn(path.id))(),
  ),
  write(
    {
      id: "approveRequest",
      method: "POST",
      path: "/requests/{id}/approve",
      summary: "Approve a request",
      about: `It is planned afresh, with your rights. Without ends, the group’s default length counts; a renewal in a group that has none is by ${RENEWAL_MONTHS} months.`,
      body: z.strictObject(Approval.shape),
      item: RequestItem,
    },
    async ({ access, path, body, query }) => ({
      outcome: await approve(access, [idIn(path.id)], body, query),
      item: shown(access, idIn(path.id)),
    }),
  ),
  write(
    {
      id: "declineRequest",
      method: "POST",
      path: "/requests/{id}/decline",
      summary: "Decline a request",
      body: z.strictObject({ reason: z.string().nullish().describe("For the person who asked") }),
      item: RequestItem,
    },
    async ({ access, path, body, query }) => {
      await decline(access, [idIn(path.id)], body.reason ?? "", query.dryRun);
      return withoutChange(query, shown(access, idIn(path.id)));
    },
  ),
  write(
    {
      id: "withdrawRequest",
      method: "POST",
      path: "/requests/{id}/withdraw",
      summary: "Withdraw your own request",
      item: RequestItem,
    },
    async ({ access, path, query }) => {
      await withdraw(access, idIn(path.id), query.dryRun);
      return withoutChange(query, shown(access, idIn(path.id)));
    },
  ),
  read(
    { id: "getJoinLink", path: "/groups/{group}/join-link", summary: "Read a group’s join link", answer: LinkItem },
    async ({ access, path }) => linkOf(access, (await groupNamed(access, path.group)).id),
  ),
  write(
    {
      id: "makeJoinLink",
      method: "POST",
      path: "/groups/{group}/join-link",
      summary: "Make a join link, in place of any that the group has",
      body: z.strictObject({
        expires: z
          .string()
          .nullish()
          .describe(`An ISO 8601 instant, or its last day. Null is never. Left out, in ${LINK_DAYS} days`),
      }),
      item: LinkItem,
    },
    async ({ access, path, body, query }) => {
      const { id } = await groupNamed(access, path.group);
      await makeJoinLink(access, id, body.expires, query.dryRun);
      return withoutChange(query, () => linkOf(access, id));
    },
  ),
  write(
    {
      id: "revokeJoinLink",
      method: "DELETE",
      path: "/groups/{group}/join-link",
      summary: "Revoke a group’s join link",
      item: z.null(),
    },
    async ({ access, path, query }) => {
      await revokeJoinLink(access, (await groupNamed(access, path.group)).id, query.dryRun);
      return withoutChange(query);
    },
  ),
];
