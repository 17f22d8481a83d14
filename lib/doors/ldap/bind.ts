import { checkPassword } from "@/lib/auth/passwords";
import { viewAgain } from "@/lib/auth/replica-view";
import { actorOfLdapToken } from "@/lib/auth/tokens";
import type { Actor } from "@/lib/model/actor";
import { isEmail, usernameOf } from "@/lib/model/person";
import { failWith } from "./protocol";
import type { Tree } from "./tree";

/** Who the name and the password are. Undefined, for neither, is anonymous. */
export async function bind(tree: Tree, name: string, password: string): Promise<Actor | undefined> {
  if (name === "" && password === "") return undefined;
  if (password === "") failWith("unwillingToPerform", "A name needs a password.");

  // An address may hold an equals sign, but no comma.
  const isBare = !name.includes("=") || isEmail(name);
  if (!isBare && !tree.placeOf(name)) failWith("invalidDnSyntax", "That is not a DN.");
  const login = (isBare ? name : tree.nameIn("people", name)) ?? "";
  const byToken = await actorOfLdapToken(login, password);
  if (byToken) return byToken;
  const verdict = await checkPassword(login, password, "ldap");
  return typeof verdict === "string"
    ? failWith("invalidCredentials", "")
    : { personId: verdict.personId, door: "ldap" };
}

/** The answer to WhoAmI. */
export async function whoIs(tree: Tree, actor: Actor | undefined): Promise<string> {
  const person = actor && (await viewAgain(actor)).replica.people.get(actor.personId ?? 0);
  return person ? `dn:${tree.dnOf("people", usernameOf(person))}` : "";
}
