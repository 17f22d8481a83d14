// People as a SCIM service's users.

import { keyOf } from "@/lib/base/normalize";
import { quoted } from "@/lib/base/words";
import { nameOf, usernameOf } from "@/lib/model/person";
import { type Expected, type FarSide, type Found, Rejected, type Someone } from "@/lib/sync/targets/kind";
import { type Collection, FEW } from "./scim-collection";
import type { Preset } from "./scim-presets";
import { asFound, type Operation, type Resource } from "./scim-resource";
import { Declined, declined } from "./scim-wire";

type Login = "username" | "email";
type Details = ReturnType<typeof detailsOf>;

/** Most services want both names. Without either they are taken from the name as it is shown, and a dash fills a gap. */
function namesOf(person: Someone): { givenName: string; familyName: string } {
  const [first = "", ...rest] = nameOf(person).replace(/@.*/, "").split(" ");
  const [given, family] =
    person.firstName || person.lastName ? [person.firstName, person.lastName] : [first, rest.join(" ")];
  return { givenName: given || "-", familyName: family || "-" };
}

const userNameOf = (person: Someone, login: Login): string =>
  login === "email" ? (person.email ?? "") : usernameOf(person);

/** The attributes that are Muster's. */
function detailsOf(person: Someone, login: Login) {
  return {
    userName: userNameOf(person, login),
    displayName: nameOf(person),
    name: namesOf(person),
    emails: person.email ? [{ value: person.email, type: "work", primary: true }] : undefined,
    active: true,
  };
}

/** Of the addresses only the main one is Muster's. Others that were added there stay. */
function addressEdits({ emails, userName }: Resource, wanted: Details): Operation[] {
  const main = emails?.find(({ primary }) => primary) ?? emails?.find(({ type }) => type === "work") ?? emails?.[0];
  const [has, wants] = [keyOf(main?.value ?? ""), keyOf(wanted.emails?.[0]?.value ?? "")];
  if (has === wants || (!wants && has === keyOf(userName ?? ""))) return [];
  const others = (emails ?? []).filter((other) => other !== main && keyOf(other.value ?? "") !== wants);
  const value = [...(wanted.emails ?? []), ...others];
  return [value.length > 0 ? { op: "replace", path: "emails", value } : { op: "remove", path: "emails" }];
}

/** A name that the service does not show may be one that it does not keep, and so is no sign of a difference. */
function editsOf(user: Resource, wanted: Details, unshown: "send" | "skip"): Operation[] {
  const names = [
    ["displayName", user.displayName, wanted.displayName],
    ["name.givenName", user.name?.givenName, wanted.name.givenName],
    ["name.familyName", user.name?.familyName, wanted.name.familyName],
  ] as const;
  const replace = (path: string, value: unknown): Operation => ({ op: "replace", path, value });
  return [
    ...(user.active === false || (unshown === "send" && !user.active) ? [replace("active", true)] : []),
    ...(keyOf(user.userName ?? "") === keyOf(wanted.userName) ? [] : [replace("userName", wanted.userName)]),
    ...names.flatMap(([path, has, wants]) =>
      has === wants || (!has && unshown === "skip") ? [] : replace(path, wants),
    ),
    ...addressEdits(user, wanted),
  ];
}

type People = Pick<FarSide, "findPeople" | "checkPeople" | "accounts">;

export function peopleAt(users: Collection, preset: Preset, login: Login): People {
  const { label, longestUserName = Infinity, addressFilter = "emails.value" } = preset;
  const { host } = users.wire;

  function sendable(person: Someone): Details {
    const details = detailsOf(person, login);
    if (!details.userName) throw new Rejected(`${nameOf(person)} has no email address to name an account by.`);
    if ([...details.userName].length > longestUserName)
      throw new Rejected(
        `${quoted(details.userName)} is longer than the ${longestUserName} characters that ${label} allows in a username.`,
      );
    return details;
  }

  function theOnly(found: Resource[], what: string): Found | Rejected | undefined {
    if (found.length > 1) return new Rejected(`${found.length} accounts at ${host} have ${what}.`);
    return found[0] && asFound(found[0]);
  }

  async function find(person: Someone): Promise<Found | Rejected | undefined> {
    for (const name of new Set([userNameOf(person, login), person.email, person.username])) {
      if (!name) continue;
      const found = await users.having("userName", name);
      const exact = found.filter(({ userName }) => userName === name);
      if (found.length > 0) return theOnly(exact.length > 0 ? exact : found, `the username ${quoted(name)}`);
    }
    if (!person.email) return undefined;
    return theOnly(await users.having("emails", person.email, addressFilter), `the address ${quoted(person.email)}`);
  }

  function differs(user: Resource, { person, isActive }: Expected): boolean {
    if (!person) return false;
    return isActive ? editsOf(user, detailsOf(person, login), "skip").length > 0 : user.active !== false;
  }

  async function deactivate(id: string): Promise<void> {
    const operation: Operation = { op: "replace", path: "active", value: false };
    const after = await users.patch(id, [operation], { active: false }).catch(declined);
    if (after instanceof Declined) {
      if (![404, 410].includes(after.status) || (await users.byId(id))) throw after;
    } else if (after?.active) throw new Rejected(`${host} accepted the deactivation, but left the account active.`);
  }

  return {
    async findPeople(people) {
      if (people.length > FEW) await users.all();
      const found = [];
      for (const person of people) found.push(await find(person));
      return found;
    },

    async checkPeople(accounts) {
      const listed = accounts.length > FEW ? await users.all() : undefined;
      const [gone, differing]: [string[], string[]] = [[], []];
      for (const account of accounts) {
        // Some services leave deactivated accounts out of their list.
        const user = listed?.get(account.id) ?? (await users.byId(account.id));
        if (!user) gone.push(account.id);
        else if (differs(user, account)) differing.push(account.id);
      }
      return { gone, differing };
    },

    accounts: {
      create: async (person) => users.create({ externalId: person.uuid, ...sendable(person) }),

      async update(id, person) {
        if (!person) return deactivate(id);
        const wanted = sendable(person);
        const user = await users.byId(id);
        if (!user) throw new Rejected(`The account of ${nameOf(person)} is no longer at ${host}.`);
        const edits = editsOf(user, wanted, "send");
        if (edits.length > 0) await users.patch(id, edits, wanted);
      },
    },
  };
}
