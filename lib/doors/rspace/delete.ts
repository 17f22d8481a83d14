// RSpace keeps accounts and groups that Muster's other doors would delete.
import { Temporal } from "temporal-polyfill";
import { z } from "zod";
import type { Access } from "@/lib/access/access";
import { parseInstant } from "@/lib/base/dates";
import type { Intent } from "@/lib/model/intents/intent";
import { isForbidden } from "@/lib/model/problems";
import { recordedIn } from "@/lib/model/recorded-roles";
import type { Condition } from "@/lib/read/query/condition";
import { lookUpGroups } from "@/lib/read/query/groups";
import { groupsOfMembers } from "@/lib/read/query/memberships";
import { type PersonRecord, searchPeople } from "@/lib/read/query/people";
import { requireApplied, submitIntents } from "@/lib/write/submit";
import type { Call } from "./call";
import { brokenRule, Failure } from "./failures";
import { requireUser } from "./users";

const ago = (span: Temporal.DurationLike): string =>
  new Date(Temporal.Now.zonedDateTimeISO("UTC").subtract(span).epochMilliseconds).toISOString();

export async function deleteUser(call: Call): Promise<undefined> {
  const { access } = call;
  const cutOff = cutOffOf(call);
  const person = await requireUser(access, call.id);
  const first = whyAccountStays(access, person);
  const isNeeded = !first && cutOff && (await signedInSince(access, await groupIdsOf(access, person), cutOff));
  const last = isNeeded ? "Other group members still exist that may want access to user's work" : undefined;
  await deleteUnless(access, { type: "person.delete", person: { id: call.id }, unlessOnlyPi: true }, { first, last });
}

/** Muster has no temporary accounts. */
export async function deleteTempUser({ access, id }: Call): Promise<never> {
  await requireUser(access, id);
  throw brokenRule("Can only delete temp users created more than a year ago");
}

export async function deleteGroup({ access, id }: Call): Promise<undefined> {
  if (!(await lookUpGroups(access, { ids: [id] })).byId(id)) throw new Failure(404, `No group with id=${id}`);
  const inUse = access.settings.rspaceKeepsRecent && (await signedInSince(access, [id], ago({ years: 1 })));
  const first = inUse
    ? `Cannot delete group ${id}: at least one member has logged in within the last year.`
    : undefined;
  await deleteUnless(access, { type: "group.delete", group: { id } }, { first });
}

/** RSpace's order of refusals: the caller's rights, the `first` objection, the plan's own, and the `last`. */
async function deleteUnless(
  access: Access,
  intent: Intent,
  { first, last }: { first?: string; last?: string },
): Promise<void> {
  const objection = first ?? last;
  requireApplied(await submitIntents(access.actor, [intent], { dryRun: !!objection }), ({ code, message }) => {
    if (isForbidden(code)) return undefined;
    if (first) return brokenRule(first);
    return code === "lab.onlyPi"
      ? brokenRule(`Sorry, cannot remove the only admin or PI of this group. ${message}`)
      : undefined;
  });
  if (objection) throw brokenRule(objection);
}

function whyAccountStays({ settings, actor }: Access, { id, createdAt }: PersonRecord): string | undefined {
  if (settings.rspaceKeepsRecent && Date.parse(createdAt) > Date.parse(ago({ days: 366 })))
    return "Can only delete users created more than a year ago";
  return id === actor.personId ? "You cannot delete yourself!" : undefined;
}

/** A sign-in after this keeps the user. A script that sends `maxLastLogin` asks for the check, whatever the setting. */
function cutOffOf({ access: { settings }, query }: Call): string | undefined {
  const [sent, latest] = [query.get("maxLastLogin"), ago({ years: 1 })];
  if (!sent) return settings.rspaceKeepsRecent ? latest : undefined;
  const asked = z.iso.date().safeParse(sent).success && parseInstant(sent, "start", settings.timeZone);
  if (!asked) throw new Failure(400, "maxLastLogin should be of type java.util.Date", { internalCode: 40006 });
  return [asked, latest].sort()[0];
}

/** Those who share only a role share no work. */
async function groupIdsOf(access: Access, { id }: PersonRecord): Promise<number[]> {
  return (await groupsOfMembers(access, [{ id }]))(id).flatMap(({ group }) => (recordedIn(group) ? [] : group.id));
}

async function signedInSince(access: Access, groupIds: number[], instant: string): Promise<boolean> {
  const all: Condition[] = [
    { field: { column: "signedInAt" }, is: ">", value: instant, as: "instant" },
    { some: "groups", where: { keys: { ids: groupIds } } },
  ];
  return (await searchPeople(access, { where: { all }, limit: 1 })).rows.length > 0;
}
