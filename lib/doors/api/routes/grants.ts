import { z } from "zod";
import type { Access } from "@/lib/access/access";
import { folderNamed, groupNamed, personNamed, personRef } from "@/lib/doors/api/names";
import { flag, pageFrom, stretchOf } from "@/lib/doors/api/parameters";
import { list, type Written, write } from "@/lib/doors/api/route";
import { DocumentGrant } from "@/lib/files/export/document";
import { parseInput } from "@/lib/model/input";
import { refuse } from "@/lib/model/problems";
import { requireRight } from "@/lib/read/query/groups";
import type { NamedGrant } from "@/lib/read/rights/grants";
import { grantsAfter } from "@/lib/read/rights/grants";
import { submitIntents } from "@/lib/write/submit";

export const GrantItem = z.object(DocumentGrant.shape).meta({ id: "Grant", description: DocumentGrant.description });
type GrantItem = z.infer<typeof GrantItem>;

export const showGrant = ({ group, folder, person, holderGroup, everyone, privilege }: NamedGrant): GrantItem => ({
  group: group ?? undefined,
  folder: folder ?? undefined,
  person: person ?? undefined,
  holderGroup: holderGroup ?? undefined,
  everyone: everyone ?? undefined,
  privilege,
});

async function change(
  access: Access,
  type: "grant.give" | "grant.take",
  grant: GrantItem,
  dryRun?: boolean,
): Promise<Written<GrantItem>> {
  const { group, folder, person, holderGroup, everyone, privilege } = grant;
  if ((group === undefined) === (folder === undefined) || [person, holderGroup, everyone].filter(Boolean).length !== 1)
    refuse("input.invalid", {
      reason: "A grant names one group or folder, and one of person, holderGroup and everyone.",
    });
  const on =
    group === undefined
      ? { folder: { id: (await folderNamed(access, folder ?? "")).id } }
      : { group: { id: (await groupNamed(access, group)).id } };
  const holder = person
    ? personRef(person)
    : holderGroup
      ? { id: (await groupNamed(access, holderGroup)).id }
      : "everyone";
  return {
    outcome: await submitIntents(access.actor, [{ type, on, holder, privilege }], { dryRun }),
    item: async () => grant,
  };
}

const { group, folder, person, holderGroup, privilege } = DocumentGrant.shape;

export const GRANT_ROUTES = [
  list(
    {
      id: "listGrants",
      path: "/grants",
      summary: "List the rights given on what you administer",
      query: { group, folder, person, holderGroup },
      item: GrantItem,
    },
    async ({ access, query }) => {
      if (query.person !== undefined && query.holderGroup !== undefined)
        refuse("input.invalid", { reason: "Ask by person or by holderGroup, not by both." });
      const holder =
        query.person !== undefined
          ? personNamed(access, query.person)
          : query.holderGroup !== undefined
            ? groupNamed(access, query.holderGroup)
            : undefined;
      const narrowing = {
        holderId: (await holder)?.id,
        groupId:
          query.group === undefined ? undefined : requireRight(await groupNamed(access, query.group), "admin").id,
        folderId: query.folder === undefined ? undefined : (await folderNamed(access, query.folder)).id,
      };
      return pageFrom(await grantsAfter(access, narrowing, stretchOf(query)), query, ({ id }) => id, showGrant);
    },
  ),
  write(
    {
      id: "giveGrant",
      method: "POST",
      path: "/grants",
      summary: "Give a right",
      body: z.strictObject(DocumentGrant.shape),
      item: GrantItem,
    },
    ({ access, body, query }) => change(access, "grant.give", body, query.dryRun),
  ),
  write(
    {
      id: "takeGrant",
      method: "DELETE",
      path: "/grants",
      summary: "Take a right away",
      about: "Name it in the body or, where a client sends none with DELETE, in the query.",
      query: {
        group,
        folder,
        person,
        holderGroup,
        everyone: flag("It is everyone’s"),
        privilege: privilege.optional(),
      },
      body: z.strictObject(DocumentGrant.shape).partial(),
      item: GrantItem,
    },
    ({ access, body, query: { dryRun, everyone, ...query } }) => {
      const twice = Object.keys(query).find((name) => name in body);
      if (twice) refuse("input.invalid", { reason: `${twice} is in both the query and the body.` });
      return change(
        access,
        "grant.take",
        parseInput(GrantItem, { everyone: everyone || undefined, ...query, ...body }),
        dryRun,
      );
    },
  ),
];
