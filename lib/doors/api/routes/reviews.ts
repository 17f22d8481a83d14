import { z } from "zod";
import type { Access } from "@/lib/access/access";
import { folderNamed, groupNamed } from "@/lib/doors/api/names";
import { pageFrom, stretchOf } from "@/lib/doors/api/parameters";
import { list, read, withoutChange, write } from "@/lib/doors/api/route";
import { Months } from "@/lib/model/fields/kinds";
import { ROOT_ID } from "@/lib/model/folder";
import { REVIEW_DAYS, REVIEW_STATUSES } from "@/lib/model/inbox";
import { ROLES } from "@/lib/model/membership";
import { refuse } from "@/lib/model/problems";
import { Id } from "@/lib/model/refs";
import { peopleCalled } from "@/lib/read/query/people";
import { completeReview, decide, holdOpen } from "@/lib/workflows/reviews/decide";
import type { ReviewRow } from "@/lib/workflows/reviews/list";
import { findReview, reviewsAfter } from "@/lib/workflows/reviews/list";
import type { ReviewedMember } from "@/lib/workflows/reviews/members";
import { reviewedAfter } from "@/lib/workflows/reviews/members";
import { cancelReview, startReviews } from "@/lib/workflows/reviews/start";

const ReviewItem = z
  .object({
    id: z.int(),
    status: z.enum(REVIEW_STATUSES),
    group: z.string(),
    startedBy: z.string().nullable().describe("A name. Null where a schedule started it"),
    startedAt: z.string(),
    dueAt: z.string(),
    overdue: z.boolean(),
    counts: z.object({ keep: z.int(), remove: z.int(), undecided: z.int() }).describe("Of direct members"),
    endedBy: z.string().nullable().describe("A name"),
    endedAt: z.string().nullable(),
    changeId: z.int().nullable().describe("Null unless it removed someone"),
  })
  .meta({ id: "Review" });

const showReview = (row: ReviewRow): z.input<typeof ReviewItem> =>
  ReviewItem.parse({ ...row, group: row.group.hint, overdue: row.isOverdue });

const MemberItem = z
  .object({
    person: z.string().optional(),
    memberGroup: z.string().optional(),
    role: z.enum(ROLES).nullable(),
    since: z.string().nullable(),
    addedBy: z.string().nullable().describe("A name"),
    ends: z.string().nullable(),
    novelty: z.enum(["new", "changed"]).nullable().describe("Since the review before"),
    keep: z.boolean().nullable().describe("Null while it is undecided"),
    alsoThrough: z.array(z.string()).describe("Other groups that they would have to leave as well"),
  })
  .meta({ id: "ReviewedMember" });

const showMember = ({
  member,
  isGroup,
  addedBy,
  endsAt,
  alsoThrough,
  ...row
}: ReviewedMember): z.input<typeof MemberItem> =>
  MemberItem.parse({
    ...row,
    person: isGroup ? undefined : member.hint,
    memberGroup: isGroup ? member.hint : undefined,
    addedBy: addedBy?.name ?? null,
    ends: endsAt,
    alsoThrough: alsoThrough.map(({ hint, name }) => hint || name),
  });

const idIn = (id: string): number => Id.safeParse(Number(id)).data ?? refuse("review.notFound", { id });
const shown = (access: Access, id: number) => async () => showReview(await findReview(access, id));

const people = z.array(z.string()).optional().describe("Logins or uuids");
const groups = z.array(z.string()).optional().describe("Paths or uuids of groups in it");
const place = {
  group: z.string().optional().describe("A path or a uuid"),
  folder: z.string().optional().describe("A path or a uuid. Empty is the top level"),
};

/** Undefined if neither list was given. */
async function membersNamed(access: Access, logins?: string[], paths?: string[]): Promise<number[] | undefined> {
  if (!logins && !paths) return undefined;
  const found = await peopleCalled(access, logins ?? []);
  const ids = (logins ?? []).map((person) => found.get(person)?.id ?? refuse("person.notFound", { person }));
  for (const path of paths ?? []) ids.push((await groupNamed(access, path)).id);
  return ids;
}

export const REVIEW_ROUTES = [
  list(
    {
      id: "listReviews",
      path: "/reviews",
      summary: "List reviews",
      about: "Of the groups whose members you both see and edit, oldest first.",
      query: { status: z.enum(REVIEW_STATUSES).optional(), ...place },
      item: ReviewItem,
    },
    async ({ access, query }) => {
      const groupId = query.group === undefined ? undefined : (await groupNamed(access, query.group)).id;
      const folderId = query.folder ? (await folderNamed(access, query.folder)).id : undefined;
      return pageFrom(
        await reviewsAfter(access, { status: query.status, groupId, folderId }, stretchOf(query)),
        query,
        ({ id }) => id,
        showReview,
      );
    },
  ),
  write(
    {
      id: "startReview",
      method: "POST",
      path: "/reviews",
      summary: "Start a review of a group, or of each group beneath a folder",
      about: "A group whose review is open keeps that one. For a folder the item is null: list its reviews.",
      body: z.strictObject({
        ...place,
        due: z
          .string()
          .optional()
          .describe(`An ISO 8601 instant, or the last day for it. Left out, in ${REVIEW_DAYS} days`),
        everyMonths: Months.nullish().describe("Also sets the reviewMonths of the group or the folder"),
      }),
      item: ReviewItem,
    },
    async ({ access, body: { group, folder, ...rest }, query }) => {
      if ((group === undefined) === (folder === undefined))
        refuse("input.invalid", { reason: "Give either a group or a folder." });
      if (group === undefined) {
        const folderId = folder ? (await folderNamed(access, folder)).id : ROOT_ID;
        return { outcome: await startReviews(access, { of: { folderId }, ...rest }, query) };
      }
      const groupId = (await groupNamed(access, group)).id;
      return {
        outcome: await startReviews(access, { of: { groupId }, ...rest }, query),
        item: async () =>
          (await reviewsAfter(access, { groupId, status: "open" }, { after: 0, limit: 1 })).map(showReview)[0],
      };
    },
  ),
  read({ id: "getReview", path: "/reviews/{id}", summary: "Read a review", answer: ReviewItem }, ({ access, path }) =>
    shown(access, idIn(path.id))(),
  ),
  list(
    {
      id: "listReviewedMembers",
      path: "/reviews/{id}/members",
      summary: "The direct members whom an open review asks about",
      item: MemberItem,
    },
    async ({ access, path, query }) => {
      const found = await reviewedAfter(access, await holdOpen(access, idIn(path.id), false), stretchOf(query));
      return pageFrom(found, query, ({ memberId }) => memberId, showMember);
    },
  ),
  write(
    {
      id: "saveDecisions",
      method: "PATCH",
      path: "/reviews/{id}",
      summary: "Save some decisions, and go on later",
      about: "Nobody is removed until the review is completed.",
      body: z.strictObject({ keep: people, remove: people, keepGroups: groups, removeGroups: groups }),
      item: ReviewItem,
    },
    async ({ access, path, body, query }) => {
      const { id } = await findReview(access, idIn(path.id));
      const kept = new Set(await membersNamed(access, body.keep, body.keepGroups));
      const removed = (await membersNamed(access, body.remove, body.removeGroups)) ?? [];
      if (removed.some((member) => kept.has(member)))
        refuse("input.invalid", { reason: "A member cannot be both kept and removed." });
      await decide(
        access,
        id,
        [
          { chosen: [...kept], keep: true },
          { chosen: removed, keep: false },
        ],
        query.dryRun,
      );
      return withoutChange(query, shown(access, id));
    },
  ),
  write(
    {
      id: "completeReview",
      method: "POST",
      path: "/reviews/{id}/complete",
      summary: "Complete a review",
      about:
        "Those named are removed, as one change, and every other direct member is confirmed. With neither list, the saved decisions say who goes.",
      body: z.strictObject({ remove: people, removeGroups: groups }),
      item: ReviewItem,
    },
    async ({ access, path, body, query }) => {
      const { id } = await findReview(access, idIn(path.id));
      const remove = await membersNamed(access, body.remove, body.removeGroups);
      return { outcome: await completeReview(access, id, { remove }, query), item: shown(access, id) };
    },
  ),
  write(
    { id: "cancelReview", method: "DELETE", path: "/reviews/{id}", summary: "Cancel a review", item: ReviewItem },
    async ({ access, path, query }) => {
      await cancelReview(access, idIn(path.id), query.dryRun);
      return withoutChange(query, shown(access, idIn(path.id)));
    },
  ),
];
