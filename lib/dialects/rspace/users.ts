import type { Access } from "@/lib/access/access";
import { submitIntents } from "@/lib/changes/submit";
import { ROOT_ID } from "@/lib/folders/folder";
import { type Card, cardsById, ownCard, usernameOf } from "@/lib/people/cards";
import { requireApplied } from "@/lib/wire/exchange";
import type { Call, Handler } from "./call";
import { brokenRule, Failure } from "./failures";

export function userOf(card: Card): object {
  return {
    id: card.id,
    username: usernameOf(card),
    email: card.email ?? "",
    firstName: card.firstName,
    lastName: card.lastName,
    // Nobody has a folder of their own, but clients expect a number.
    homeFolderId: ROOT_ID,
    workbenchId: null,
    hasPiRole: card.siteRole === "pi",
    hasSysAdminRole: card.siteRole === "sysadmin",
    _links: [],
  };
}

export async function requireUser(access: Access, id: number): Promise<Card> {
  const card = (await cardsById(access, [id])).get(id);
  if (!card) throw new Failure(404, `No user with id=${id}`);
  return card;
}

export const whoami: Handler = async ({ access }) => userOf(await ownCard(access));

export function setActive(active: boolean): Handler {
  return async ({ access, id }) => {
    await requireUser(access, id);
    requireApplied(await submitIntents(access.actor, [{ type: "person.update", person: { id }, fields: { active } }]));
    return undefined;
  };
}

export async function deleteUser({ access, id }: Call): Promise<undefined> {
  await requireUser(access, id);
  requireApplied(await submitIntents(access.actor, [{ type: "person.delete", person: { id } }]));
}

/** Muster has no temporary accounts. */
export async function deleteTempUser({ access, id }: Call): Promise<never> {
  await requireUser(access, id);
  throw brokenRule("Can only delete temp users created more than a year ago");
}
