import { z } from "zod";
import { requireSysadmin } from "@/lib/access/policy";
import { listOf, Whole } from "@/lib/base/lenient";
import type { Intent } from "@/lib/model/intents/intent";
import { peopleById } from "@/lib/read/query/people";
import { requireApplied, submit, submitIntents } from "@/lib/write/submit";
import { type Action, bind, bindLarge, type Call } from "./call";
import { badArgument, invalid, lastAdminFailure } from "./failures";

const UserIds = z.object({ userId: listOf(Whole.pipe(z.int())) });

/** LabKey answers these with a page, and its Python client fails on JSON. */
const forEachUser =
  (done: string, intentFor: (person: { id: number }) => Intent): Action =>
  async ({ access, params }) => {
    // Before the look-up, so that a refusal says nothing about who exists.
    requireSysadmin(access, "deactivate, reactivate or delete people");
    const ids = [...new Set((await bindLarge(UserIds, params)).userId)];
    if (ids.length === 0) throw invalid("You must specify at least one userId.", "userId");
    const people = await peopleById(access, ids);
    const bad = ids.filter((id) => !people.has(id) || people.get(id)?.id === access.actor.personId);
    if (bad.length > 0) throw invalid(`Invalid user id(s) provided: ${bad.join(", ")}.`);
    const items = ids.map((id) => ({ intents: [intentFor({ id })] }));
    requireApplied(await submit(access.actor, { items }), lastAdminFailure);
    return `Users ${done}: ${ids.length}\n`;
  };

const settingActive =
  (active: boolean) =>
  (person: { id: number }): Intent => ({ type: "person.update", person, fields: { active } });

export const deactivateUsers = forEachUser("deactivated", settingActive(false));
export const activateUsers = forEachUser("activated", settingActive(true));
export const deleteUsers = forEachUser("deleted", (person) => ({ type: "person.delete", person }));

export async function deleteUser({ access, params }: Call): Promise<object> {
  requireSysadmin(access, "delete people");
  const { id } = bind(z.object({ id: Whole }), params);
  if (id === undefined || id < 0) throw badArgument("You must specify an id parameter!");
  if (!(await peopleById(access, [id])).has(id)) throw badArgument(`User id ${id} does not exist`);
  requireApplied(await submitIntents(access.actor, [{ type: "person.delete", person: { id } }]), lastAdminFailure);
  return { deleted: id };
}
