import { z } from "zod";
import type { Access } from "@/lib/access/access";
import { loadAccess } from "@/lib/access/access";
import { groupNamed, personNamed, personRef } from "@/lib/doors/api/names";
import { at, flag, pageFrom, stretchOf } from "@/lib/doors/api/parameters";
import { list, type Route, read, type Written, write } from "@/lib/doors/api/route";
import type { Membership } from "@/lib/model/fields/membership";
import { TERMS, Terms } from "@/lib/model/fields/membership";
import { ROLES } from "@/lib/model/membership";
import { refuse } from "@/lib/model/problems";
import { type MemberRef, refText } from "@/lib/model/refs";
import type { ListedMembership, Which } from "@/lib/read/members/after";
import { groupsAfter, membersAfter, membershipOfPair } from "@/lib/read/members/after";
import { why } from "@/lib/read/members/why";
import { parseAt } from "@/lib/read/parse-at";
import { recordAt } from "@/lib/read/people/called";
import { peopleCalled } from "@/lib/read/query/people";
import { submitIntents } from "@/lib/write/submit";

const instant = (about: string) => z.string().nullable().describe(about);

export const TermsItem = z.object({
  role: z.enum(ROLES),
  starts: instant("Null is from the beginning"),
  ends: instant("The first instant at which it no longer holds"),
  reason: z.string().nullable(),
});

export const showTerms = (terms: Omit<Membership, "isGroup">): z.input<typeof TermsItem> =>
  Object.fromEntries(TERMS.map(([name, { key }]) => [key, terms[name]])) as z.input<typeof TermsItem>;

const MembershipItem = z
  .object({
    group: z.string(),
    person: z.string().optional().describe("Their email, or else their username"),
    memberGroup: z.string().optional().describe("In place of person"),
    uuid: z.string().describe("The member’s"),
    name: z.string().describe("The member’s"),
    email: z.string().nullable(),
    username: z.string().nullable(),
    active: z
      .boolean()
      .describe("Someone who is deactivated keeps their direct memberships, and counts as a member of nothing"),
    direct: z.boolean().describe("False where it is only through other groups, and so has no role or dates of its own"),
    ...TermsItem.shape,
    keptBy: z.array(z.string()).optional().describe("The sources that keep it, if any do"),
  })
  .meta({ id: "Membership" });
type MembershipItem = z.input<typeof MembershipItem>;

function showMembership(row: ListedMembership): MembershipItem {
  const { group, isGroup, handle, uuid, name, email, username, active, direct } = row;
  return {
    group,
    [isGroup ? "memberGroup" : "person"]: handle,
    uuid,
    name,
    email,
    username,
    active,
    direct,
    ...showTerms(row),
    ...(row.keptBy.length > 0 && { keptBy: row.keptBy }),
  };
}

const which = {
  effective: flag("Through nesting and rules too, and only those that count"),
  ended: flag("The direct memberships that have ended, in place of the others"),
  at,
};

function whichIn(access: Access, query: { effective?: boolean; ended?: boolean; at?: string }): Which {
  if (query.effective && query.ended)
    refuse("input.invalid", { reason: "effective and ended cannot be asked for together." });
  return { ...query, at: parseAt(access, query.at) };
}

/** A PUT sets only the terms that it gives. */
async function edit(
  access: Access,
  word: string,
  member: MemberRef,
  terms: Terms | undefined,
  dryRun?: boolean,
): Promise<Written<MembershipItem>> {
  const group = { id: (await groupNamed(access, word)).id };
  const shown = async (reader: Access, memberId = 0): Promise<MembershipItem | undefined> => {
    const row = await membershipOfPair(reader, group.id, memberId);
    return row && showMembership(row);
  };
  if (terms) {
    const outcome = await submitIntents(
      access.actor,
      [{ type: "member.add", group, member, ...terms, promote: true }],
      { dryRun },
    );
    return { outcome, item: async () => shown(await loadAccess(access.actor), outcome.subjects[0]) };
  }
  const login = refText(member);
  const before = await shown(access, "id" in member ? member.id : (await peopleCalled(access, [login])).get(login)?.id);
  return {
    outcome: await submitIntents(access.actor, [{ type: "member.remove", group, member }], { dryRun }),
    item: async () => before,
  };
}

const memberGroup = async (access: Access, word: string): Promise<MemberRef> => ({
  id: (await groupNamed(access, word)).id,
});

const Check = z
  .object({
    member: z.boolean(),
    paths: z
      .array(z.array(z.string().nullable()))
      .describe(
        "Each runs from a group that the person is directly in up to the one asked about. Null is a group that you may not view",
      ),
    pathCount: z.number().describe("Of all of them, listed or not"),
  })
  .meta({ id: "Check" });

const Body = z.strictObject(Terms.shape);
const KEEPS =
  "A term that is left out stays as it is, and null clears a date. One whose membership has ended starts a new one.";

export const MEMBER_ROUTES: Route[] = [
  list(
    {
      id: "listMembers",
      path: "/groups/{group}/members",
      summary: "List a group’s members",
      about:
        "By default its direct people and groups, those who have yet to start among them. Outside the group’s own dates those stay on record, and effective lists nobody. A group whose people are partly hidden from you answers 403 for effective.",
      query: which,
      item: MembershipItem,
    },
    async ({ access, path, query }) => {
      const rows = await membersAfter(
        access,
        await groupNamed(access, path.group),
        whichIn(access, query),
        stretchOf(query),
      );
      return pageFrom(rows, query, ({ memberId }) => memberId, showMembership);
    },
  ),
  list(
    {
      id: "listGroupsOfPerson",
      path: "/people/{person}/groups",
      summary: "List a person’s groups",
      about: "Those whose members you may see.",
      query: which,
      item: MembershipItem,
    },
    async ({ access, path, query }) => {
      const [person, asked] = [await personNamed(access, path.person), whichIn(access, query)];
      const id = await recordAt(person.id, path.person, asked.at);
      const rows = await groupsAfter(access, { id }, asked, stretchOf(query));
      return pageFrom(rows, query, ({ groupId }) => groupId, showMembership);
    },
  ),
  write(
    {
      id: "putMember",
      method: "PUT",
      path: "/groups/{group}/members/{person}",
      summary: "Add a person, or set their role and dates",
      about: KEEPS,
      body: Body,
      item: MembershipItem,
    },
    ({ access, path, body, query }) => edit(access, path.group, personRef(path.person), body, query.dryRun),
  ),
  write(
    {
      id: "removeMember",
      method: "DELETE",
      path: "/groups/{group}/members/{person}",
      summary: "Remove a person",
      item: MembershipItem,
    },
    ({ access, path, query }) => edit(access, path.group, personRef(path.person), undefined, query.dryRun),
  ),
  write(
    {
      id: "putMemberGroup",
      method: "PUT",
      path: "/groups/{group}/member-groups/{memberGroup}",
      summary: "Nest a group, or set its dates",
      about: KEEPS,
      body: Body,
      item: MembershipItem,
    },
    async ({ access, path, body, query }) =>
      edit(access, path.group, await memberGroup(access, path.memberGroup), body, query.dryRun),
  ),
  write(
    {
      id: "removeMemberGroup",
      method: "DELETE",
      path: "/groups/{group}/member-groups/{memberGroup}",
      summary: "Take a nested group out",
      item: MembershipItem,
    },
    async ({ access, path, query }) =>
      edit(access, path.group, await memberGroup(access, path.memberGroup), undefined, query.dryRun),
  ),
  read(
    {
      id: "check",
      path: "/check",
      summary: "Whether, and how, someone is a member",
      about: "At most twenty paths are listed.",
      lenient: true,
      query: {
        group: z.string().min(1).describe("A path"),
        member: z.string().min(1).describe("A login or a uuid"),
        at,
      },
      answer: Check,
    },
    async ({ access, query }) => {
      const { member, paths, pathCount } = await why(
        access,
        { path: query.group },
        { username: query.member },
        parseAt(access, query.at),
        false,
      );
      return {
        member,
        paths: paths.map((path) => path.map(({ group }) => (group.type === "hidden" ? null : group.hint))),
        pathCount,
      };
    },
  ),
];
