import { refuse } from "@/lib/model/problems";
import { type Access, loadAccess } from "./access";
import { requireSysadmin } from "./policy";

/**
 * The access of someone acting as another person: that person's rights within the caller's token's limits, with both
 * names on every change. `system` is an API's all-powerful user, which a sysadmin already is. Undefined is nobody.
 */
export async function actAs(access: Access, who: number | "system" | undefined): Promise<Access> {
  const { actor } = access;
  if (who === actor.personId) return access;
  requireSysadmin(access, "act as someone else");
  if (who === "system") return access;
  if (who === undefined) return refuse("input.invalid", { reason: "The person to act as was not found." });
  return loadAccess({ ...actor, personId: who, callerId: actor.personId ?? undefined });
}
