// What a list of memberships asks for, as a change.
import { sql } from "drizzle-orm";
import { z } from "zod";
import { db } from "@/db/connection";
import { ints, rows } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { mayOnGroup } from "@/lib/access/policy-sql";
import { listsBy } from "@/lib/base/maps";
import { Terms } from "@/lib/model/fields/membership";
import type { Intent } from "@/lib/model/intents/intent";
import { Extension } from "@/lib/model/intents/members";
import { type Reason, reason } from "@/lib/model/problems";
import { Id } from "@/lib/model/refs";
import { LEADS } from "@/lib/read/groups/group-sql";
import { EndingQuery, matchingEnding } from "@/lib/read/members/ending";
import { MemberQuery, matchingMembers } from "@/lib/read/members/list";
import type { MemberKey } from "@/lib/read/members/rows";
import { NAME } from "@/lib/read/people/person-sql";
import type { RunOptions } from "@/lib/write/report";
import { type Outcome, submit } from "@/lib/write/submit";

export const MembershipBulk = z.object({
  /** Chosen one by one, or all that a list shows on all its pages. */
  chosen: z.union([
    z.array(z.object({ groupId: Id, memberId: Id })),
    z.object({ groupId: Id, members: MemberQuery }),
    z.object({ ending: EndingQuery }),
  ]),
  action: z.discriminatedUnion("type", [
    z.object({ type: z.literal("remove") }),
    z.object({ type: z.literal("update"), terms: Terms }),
    z.object({ type: z.literal("extend"), by: Extension }),
    z.object({ type: z.literal("copy"), toGroupId: Id }),
  ]),
});
export type MembershipBulk = z.infer<typeof MembershipBulk>;

export async function changeMemberships(
  access: Access,
  { chosen, action }: MembershipBulk,
  run: RunOptions,
): Promise<Outcome> {
  const keys = Array.isArray(chosen)
    ? chosen
    : await ("ending" in chosen
        ? matchingEnding(access, chosen.ending)
        : matchingMembers(access, chosen.groupId, chosen.members));
  const unseats =
    action.type === "remove" ||
    (action.type === "update" && (!!action.terms.ends || (action.terms.role ?? "pi") !== "pi"));
  const spared = unseats && keys.length > 1 ? await lastPisAmong(access, keys) : new Map<string, Reason>();
  const wanted = action.type === "copy" ? [...new Map(keys.map((key) => [key.memberId, key])).values()] : keys;
  const items = wanted.flatMap((key) => (spared.has(textOf(key)) ? [] : { intents: [intentFor(key, action)] }));
  return submit(access.actor, { ...run, items, notes: async () => [...spared.values()] });
}

const textOf = ({ groupId, memberId }: MemberKey): string => `${groupId} ${memberId}`;

function intentFor({ groupId, memberId }: MemberKey, action: MembershipBulk["action"]): Intent {
  const pair = { group: { id: action.type === "copy" ? action.toGroupId : groupId }, member: { id: memberId } };
  if (action.type === "update") return { type: "member.update", ...pair, ...action.terms, promote: true };
  if (action.type === "extend") return { type: "member.extend", ...pair, by: action.by };
  return { type: action.type === "copy" ? "member.add" : "member.remove", ...pair };
}

/** Whoever selects a whole lab does not mean its PIs to go, and would only be refused. */
async function lastPisAmong(access: Access, keys: MemberKey[]): Promise<Map<string, Reason>> {
  const pis = await rows<MemberKey & { person: string; lab: string }>(
    db(),
    sql`select m.group_id, m.member_id, ${NAME} as person, g.display_name as lab from grp g, membership m join person p on p.id = m.person_id
        where g.id = any(${ints(new Set(keys.map(({ groupId }) => groupId)))}) and g.kind = 'lab' and ${mayOnGroup(access, "read")}
          and ${LEADS} and m.ends_at is null order by g.sort_key, p.sort_key`,
  );
  const chosen = new Set(pis.length > 0 ? keys.map(textOf) : []);
  const last = [...listsBy(pis, ({ groupId }) => groupId).values()].filter((all) =>
    all.every((pi) => chosen.has(textOf(pi))),
  );
  return new Map(last.flat().map((pi) => [textOf(pi), reason("lab.piLeftOut", { person: pi.person, lab: pi.lab })]));
}
