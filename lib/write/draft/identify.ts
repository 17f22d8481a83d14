// Who a row or a call means. Every door's writes find people here, and `lib/read/people/called.ts` is the same for reads.
import { maySearchPeople } from "@/lib/access/policy";
import { fold, keyOf, tidy } from "@/lib/base/normalize";
import { loginOf, nameOf, ownKeys, type Person } from "@/lib/model/person";
import { reason, refuse } from "@/lib/model/problems";
import { type Identity, type PersonRef, UUID } from "@/lib/model/refs";
import { listFor } from "./cache";
import type { Draft } from "./draft";

export type Match = {
  person: Person | null;
  /** The id that decided. */
  byId?: string;
  /** What the row says and the person lacks: a login that nobody else goes by, or an id in place of theirs. */
  brings?: "login" | "id";
  /** For a newcomer, whoever has had their login until now. */
  displaces?: Person;
};

/** Whether the actor may know of this person without having named them by a login. */
export function mayPick(draft: Draft, person: Person): boolean {
  return person.id < 0 || maySearchPeople(draft.access) || draft.stored.visiblePeople.get(person.id);
}

/** For a message. */
export function calledIn(draft: Draft, person: Person): string {
  if (!mayPick(draft, person)) return "someone who is here already";
  return nameOf(person) === loginOf(person) ? loginOf(person) : `${nameOf(person)} (${loginOf(person)})`;
}

/** The person whom this id leads to, if it was merged into theirs. */
export function personWithId(draft: Draft, id: number): Person | null {
  const record = draft.people.any(id);
  return record && draft.people.get(record.mergedInto ?? id);
}

/** The login is their own email or username, and not an other one. */
export const goesBy = (person: Person, login: string): boolean => ownKeys(person).includes(keyOf(login));

export const holderOf = (draft: Draft, login: string | null | undefined): Person | null =>
  login ? draft.people.byKey(keyOf(login)) : null;

/** Whether the reference led to this person only by way of a record that was merged into theirs. */
export function namesMergedRecord(draft: Draft, ref: PersonRef, person: Person): boolean {
  if ("id" in ref) return ref.id !== person.id;
  const uuid = ref.uuid?.toLowerCase();
  const logins = [ref.email, ref.username].flatMap((login) => login || []);
  if (uuid === person.uuid || (!uuid && logins.some((login) => goesBy(person, login)))) return false;
  return draft.people
    .knownAll(listFor(draft.stored.mergedFrom, person.id))
    .some((record) => record.uuid === uuid || logins.some((login) => goesBy(record, login)));
}

/** What registries write where someone has no id yet. */
const PLACEHOLDER = /^(0+|x+|[-?.–]+|tb[acd]|unknown|pending|none|null|n\/?a)$/i;

/** The external id, if it can tell one person from another. */
export function tellingId(externalId: string | null | undefined): string | undefined {
  const id = tidy(externalId ?? "");
  return id === "" || PLACEHOLDER.test(id) ? undefined : id;
}

export function holdersOfId(draft: Draft, externalId: string): Person[] {
  const ids = [...draft.stored.externalIds.get(externalId), ...(draft.idsGiven.get(externalId) ?? [])];
  const holders = ids.flatMap(
    (id) => (draft.people.any(id)?.externalId === externalId && personWithId(draft, id)) || [],
  );
  return [...new Set(holders)];
}

function holdersOfUuid(draft: Draft, text: string | null | undefined): Person[] {
  const uuid = text?.toLowerCase();
  return uuid && UUID.test(uuid)
    ? draft.stored.personUuids.get(uuid).flatMap((id) => personWithId(draft, id) ?? [])
    : [];
}

export const hasAnotherId = (person: Person, id: string | undefined): boolean =>
  !!id && !!tellingId(person.externalId) && keyOf(person.externalId ?? "") !== keyOf(id);

/** A stable id decides first, and then a login. Where the two leave a doubt, and no answer settles it, it refuses. */
export function identify(draft: Draft, who: Identity): Match {
  const match = who.externalId || who.uuid || who.opaque ? byIdFirst(draft, who) : { person: byLogin(draft, who) };
  const { person, brings } = match;
  if (!person || (who.email && who.email === person.email)) return match;
  const isTheirs = (each: string | null | undefined): boolean => holderOf(draft, each) === person;
  const login =
    !brings && ([who.email, who.username].find(isTheirs) ?? (isTheirs(who.alias) && (who.email ?? who.username)));
  if (login && !goesBy(person, login))
    draft.warnOnce(reason("person.byOtherLogin", { login, person: calledIn(draft, person) }, "member"));
  return match;
}

/**
 * Whom a provider's new user may be, the likeliest first. Its id may differ from theirs, an other address finds nobody,
 * and since it cannot be asked a question, an id counts only where the names agree and nothing leaves a doubt.
 */
export function linkCandidates(draft: Draft, who: Identity): Person[] {
  const id = tellingId(who.externalId);
  const holders = id ? holdersOfId(draft, id) : [];
  const isSure = (person: Person): boolean =>
    holders.length === 1 && compareNames(who, person) === "agree" && !doubtAbout(draft, who, person);
  const owners = [who.username, who.email].flatMap((login) => {
    const person = byLogin(draft, { email: login });
    return login && person && goesBy(person, login) ? person : [];
  });
  return [...holders.filter(isSure), ...owners];
}

const byLogin = (draft: Draft, { email, username, alias }: Identity): Person | null =>
  holderOf(draft, email) ?? holderOf(draft, username) ?? holderOf(draft, alias);

function byIdFirst(draft: Draft, who: Identity): Match {
  // External ids can be counted through, so they mean nothing from someone who may not search people.
  const knowsIds = maySearchPeople(draft.access);
  const externalId = knowsIds ? tellingId(who.externalId) : undefined;
  const known = byLogin(draft, who);
  // A word that is not said to be an id is a login, if anyone has it as one.
  const word = who.opaque && !known ? who.username : undefined;

  for (const uuid of who.byLogin ? [] : [who.uuid, who.externalId, word]) {
    const holders = holdersOfUuid(draft, uuid);
    if (uuid && holders.length > 0) return amongHolders(draft, who, uuid, holders);
  }
  const id = who.byLogin ? undefined : (externalId ?? (knowsIds ? tellingId(word) : undefined));
  const holders = id ? holdersOfId(draft, id) : [];
  if (id && holders.length > 0) return amongHolders(draft, who, id, holders);
  if (!known || !externalId) return { person: known };
  if (!hasAnotherId(known, externalId))
    return who.byLogin || tellingId(known.externalId) ? { person: known } : withoutAnId(draft, who, externalId, known);

  const login = ownLoginIn(who, known);
  if (!login) return { person: null };
  if (who.byLogin) return { person: known };
  if (who.answer) return who.answer === "same" ? { person: known, brings: "id" } : { person: null, displaces: known };
  return refuse("person.sameLogin", { id: externalId, person: calledIn(draft, known), login }, "externalId");
}

const ownLoginIn = ({ email, username }: Identity, person: Person): string | null | undefined =>
  [email, username].find((login) => login && goesBy(person, login));

/** With no id to compare, only the names can show that a former address has been reissued. */
function withoutAnId(draft: Draft, who: Identity, id: string, known: Person): Match {
  if (ownLoginIn(who, known) || who.answer === "same" || compareNames(who, known) !== "differ")
    return { person: known };
  if (who.answer === "other") return { person: null };
  const login = [who.email, who.username].find((each) => holderOf(draft, each) === known) ?? "";
  return refuse("person.sameLogin", { id, person: calledIn(draft, known), login }, "externalId");
}

function amongHolders(draft: Draft, who: Identity, id: string, holders: Person[]): Match {
  // A row that has only an id gives that as its username too.
  const logins = [who.email, who.opaque && who.username === id ? null : who.username].flatMap((login) => login || []);
  const owners = logins.map((login) => holderOf(draft, login));
  const confirmed = holders.find((holder) => owners.includes(holder));
  const rival = owners.find((owner, index) => owner && !holders.includes(owner) && goesBy(owner, logins[index] ?? ""));
  const [login] = logins;
  const person = confirmed ?? (holders.length === 1 ? holders[0] : undefined);

  if (who.answer === "other" && !confirmed) return { person: rival ?? null };
  if (!person) return refuse("person.idShared", { id }, "externalId");
  if (!login || owners[0] === person) return { person, byId: id };

  const facts = { id, person: calledIn(draft, person), login };
  if (rival) {
    const taken = logins[owners.indexOf(rival)] ?? login;
    if (who.answer !== "same") refuse("person.idOrLogin", { ...facts, login: taken }, "externalId");
    draft.warnOnce(reason("person.loginKept", { ...facts, login: taken }, "member"));
    return { person, byId: id };
  }
  // To give someone their first address, when both their id and their username agree, changes no key.
  const doubt = who.answer === "same" || (confirmed && !person.email) ? undefined : doubtAbout(draft, who, person);
  return doubt ? refuse("person.sameId", { ...facts, doubt }, "externalId") : { person, byId: id, brings: "login" };
}

/** A student's number can equal an employee's, and an address is the key to an account. */
function doubtAbout(draft: Draft, who: Identity, person: Person): string | undefined {
  const names = compareNames(who, person);
  if (names === "differ") return "the names differ";
  if (person.siteRole !== "user") return "they have a site role";
  if (draft.readdressed.has(person.id)) return "the id has come with two other addresses already";
  if (names === "unknown" && person.id > 0 && draft.stored.signsIn.get(person.id))
    return "they can sign in, and there is no name to compare";
  return undefined;
}

const wordsOf = (...names: (string | undefined)[]): string =>
  fold(names.join(" "))
    .split(/[\s,.-]+/)
    .filter(Boolean)
    .sort()
    .join(" ");

function compareNames(who: Identity, person: Person): "agree" | "differ" | "unknown" {
  const [given, stored] = [
    wordsOf(who.firstName, who.lastName),
    wordsOf(person.firstName, person.lastName) || wordsOf(person.displayName),
  ];
  if (!given || !stored) return "unknown";
  if (given === stored) return "agree";
  // Half a name can show a difference, but not that this is the same person.
  const isPart = (part: string, whole: string): boolean => !part.includes(" ") && whole.split(" ").includes(part);
  return isPart(given, stored) || isPart(stored, given) ? "unknown" : "differ";
}
