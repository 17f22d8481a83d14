// What is typed or pasted into a group's add box.
import { z } from "zod";
import type { Access } from "@/lib/access/access";
import { mayAddPeople } from "@/lib/access/policy";
import { everyItem, mapItems } from "@/lib/base/pacing";
import { showNumber } from "@/lib/base/words";
import { claim, inTurn } from "@/lib/files/turns";
import { addressesIn, loginFields, splitName } from "@/lib/model/addresses";
import { Terms } from "@/lib/model/fields/membership";
import { withoutParameters } from "@/lib/model/file-problems";
import { pathKey } from "@/lib/model/folder";
import { type AnyIntent, Intent, type Item } from "@/lib/model/intents/intent";
import { isEmail } from "@/lib/model/person";
import type { Problem } from "@/lib/model/problems";
import { asWarning, reason, refuse } from "@/lib/model/problems";
import { Id, type MemberRef, refText } from "@/lib/model/refs";
import { findGroup } from "@/lib/read/groups/read";
import { listAttributes } from "@/lib/read/people/attributes";
import { peopleCalled } from "@/lib/read/query/people";
import { loadNames } from "@/lib/read/search/names";
import { peopleNamed } from "@/lib/read/search/namesakes";
import { nearMisses, newNamesakes } from "@/lib/write/near-misses";
import type { RunOptions } from "@/lib/write/report";
import { type Outcome, submit } from "@/lib/write/submit";
import { MB } from "./limits";
import { notesOn, withAlikeGrouped } from "./notes";
import type { ParsedFile } from "./parsed";
import { namedRowIn, withNamesJoined } from "./pasted-names";
import { readFile } from "./read";

export const Paste = z.object({
  groupId: Id,
  text: z.string(),
  terms: Terms,
  endsIfNew: z.string().optional(),
  /** By address, the names that were typed for people who are new. */
  names: z.record(z.string(), z.string()).optional(),
});
export type Paste = z.infer<typeof Paste>;

const MOST_PASTED = 50_000;

/** `group` has an id unless it is yet to be made. */
type Pasted = Omit<Paste, "groupId"> & { group: { id?: number; path: string } };

async function readItems(access: Access, pasted: Pasted): Promise<{ items: Item[]; table?: ParsedFile }> {
  const table = await asTable(access, pasted);
  const items = table?.items ?? (await listedItems(access, pasted));
  const { endsIfNew } = pasted;
  if (!endsIfNew) return { table, items };
  const offering = ({ intents, row, fault, tolerate }: Item): Item => ({
    intents: intents.map((intent) => (intent.type === "member.add" ? { ...intent, endsIfNew } : intent)),
    row,
    fault,
    tolerate,
  });
  return { table, items: await mapItems(items, offering) };
}

export async function addPasted(access: Access, { groupId, ...paste }: Paste, run: RunOptions): Promise<Outcome> {
  const { items, table } = await readItems(access, {
    ...paste,
    group: await findGroup(access, { id: groupId }, "view"),
  });
  const outcome = await submit(access.actor, {
    ...run,
    items,
    notes: table && ((plan, tx) => notesOn(plan, tx, table, {})),
  });
  const problems = await mapItems(await withAlikeGrouped(outcome.problems), (problem) =>
    table && problem.row ? { ...problem, message: `Line ${problem.row}: ${toImport(problem.message)}` } : problem,
  );
  const notices = (table?.notices ?? []).map(asWarning);
  return { ...outcome, problems: [...notices, ...problems, ...(await secondThoughts(outcome, items, run))] };
}

export const NewGroup = z.object({ intents: z.array(Intent), path: z.string(), members: z.string() });
export type NewGroup = z.infer<typeof NewGroup>;

/** `intents` make the group at `path`. They and the pasted members stand or fall together, lest those join a namesake. */
export async function createWithMembers(
  access: Access,
  { intents, path, members }: NewGroup,
  run: RunOptions,
): Promise<Outcome> {
  const { items } = members.trim()
    ? await readItems(access, { group: { path }, text: members, terms: {} })
    : { items: [] };
  const whole: Item = {
    // The last intent says what the change's subject is.
    intents: [
      ...intents,
      ...items.flatMap((item) => (item.fault ? [] : item.intents)),
      { type: "group.ensure", group: { path } },
    ],
    fault: items.find(({ fault }) => fault && fault.code !== "row.skipped")?.fault,
  };
  const skipped = items.flatMap(({ fault }) => (fault?.code === "row.skipped" ? fault : []));
  const outcome = await submit(access.actor, { ...run, items: [whole], notes: async () => skipped });
  return { ...outcome, problems: [...outcome.problems, ...(await secondThoughts(outcome, [whole], run))] };
}

/** A preview warns of new people whose address looks like a slip, or whose name somebody has already. */
async function secondThoughts({ plan }: Outcome, items: Item[], { dryRun }: RunOptions): Promise<Problem[]> {
  if (!dryRun || !plan) return [];
  const slips = await nearMisses(plan, items);
  const flagged = new Set(slips.flatMap((slip) => (slip.code === "name.nearMiss" ? slip.facts.value : [])));
  return [
    ...slips,
    ...(await newNamesakes(plan)).filter((each) => each.code === "person.namesake" && !flagged.has(each.facts.value)),
  ];
}

/** `isNameless` is for an address that nobody has, and that came without a name. */
export type PastedPerson = { name: string; login: string; isNameless: boolean };

const MOST_SHOWN = 30;

/** Whom a paste would add, before anything is planned. */
export async function readPasted(
  access: Access,
  { groupId, ...paste }: Paste,
): Promise<{ people: PastedPerson[]; count: number }> {
  const { items } = await readItems(access, { ...paste, group: await findGroup(access, { id: groupId }, "update") });
  const added = items.flatMap(({ intents, fault }) => {
    const fields = intents.find((intent) => intent.type === "person.ensure")?.fields;
    return intents.flatMap((intent) => (intent.type === "member.add" && !fault ? { ref: intent.member, fields } : []));
  });
  const shown = added.slice(0, MOST_SHOWN);
  const [known, names] = await Promise.all([
    peopleCalled(
      access,
      shown.map(({ ref }) => refText(ref)),
    ),
    loadNames(
      access,
      shown.flatMap(({ ref }) => ("id" in ref ? ref.id : [])),
    ),
  ]);
  const people = shown.map(({ ref, fields }): PastedPerson => {
    if ("id" in ref) return { name: names.member(ref.id).name, login: names.member(ref.id).hint, isNameless: false };
    const login = refText(ref);
    const name = fields?.displayName || [fields?.firstName, fields?.lastName].filter(Boolean).join(" ");
    return {
      name: name || login,
      login,
      isNameless: !name && isEmail(login) && !known.has(login) && mayAddPeople(access),
    };
  });
  return { people, count: added.length };
}

const LONGEST_TABLE = 2 * MB;

/** The box has no room for the importer's questions. */
const toImport = (message: string): string =>
  message === withoutParameters(message)
    ? message
    : `${withoutParameters(message)} The Import page can ask about that.`;

/** Rows with a header or with several columns are read as a file would be. Anything else is a list. */
async function asTable(access: Access, { group: { path }, text, terms }: Pasted): Promise<ParsedFile | undefined> {
  if (!/[\t\r\n]/.test(text.trim()) || text.length > LONGEST_TABLE) return undefined;

  const options = { group: path, terms, attributes: await listAttributes(access) };
  const parsed = await inTurn(async () => {
    await claim(text.length);
    return readFile(Buffer.from(text), "", options);
  });
  const { columns, hasHeader } = parsed.about;
  const hasLogins = columns.length > 1 && columns.some(({ field }) => field === "login");
  if (!hasHeader && !hasLogins && (columns.length > 0 || parsed.stop)) return undefined;
  if (
    parsed.stop &&
    !hasHeader &&
    text
      .trim()
      .split(/[\r\n]+/)
      .every(namedRowIn)
  )
    return undefined;
  if (parsed.stop) refuse("file.unreadable", { reason: toImport(parsed.stop.message) });
  const isElsewhere = (intent: AnyIntent): boolean =>
    intent.type === "member.add"
      ? pathKey(refText(intent.group)) !== pathKey(path)
      : !/^(person|group)\.ensure$/.test(intent.type);
  await everyItem(parsed.items, ({ intents, fault }) => {
    const makesOnlyGroup = intents.length === 1 && intents[0]?.type === "group.ensure";
    if (!fault && (makesOnlyGroup || intents.some(isElsewhere)))
      refuse("file.unreadable", {
        reason: "The pasted text is about other groups as well. Use the Import page for it.",
      });
  });
  return parsed;
}

/**
 * An address that nobody has makes a new person. Anything else may be a slip, so it must be a username already, or the
 * whole name of just one person.
 */
async function listedItems(access: Access, { group, text, terms, names = {} }: Pasted): Promise<Item[]> {
  const addresses = await mapItems(
    addressesIn(text.length > LONGEST_TABLE ? text : await withNamesJoined(access, text)),
    (address, index) =>
      index < MOST_PASTED
        ? address
        : refuse("file.tooLarge", {
            reason: `The list is past the limit of ${showNumber(MOST_PASTED)} people. Import it as a file.`,
          }),
  );
  if (addresses.length === 0) refuse("value.missing", { label: "name or address" });
  const words = addresses.flatMap(({ login }) => (login.includes("@") ? [] : [login]));
  const [byLogin, byName] = await Promise.all([peopleCalled(access, words), peopleNamed(access, words)]);
  const adding = (member: MemberRef): Intent => ({
    type: "member.add",
    group: group.id ? { id: group.id } : { path: group.path },
    member,
    ...terms,
    promote: true,
  });
  return mapItems(addresses, ({ login, name: written }): Item => {
    const name = written || (Object.hasOwn(names, login) ? names[login]?.trim() : "");
    const [namesake, another] = (!byLogin.has(login) && byName.get(login)) || [];
    if (another) return { intents: [], fault: reason("person.namesakes", { name: login }, "member") };
    if (namesake) return { intents: [adding({ id: namesake })] };
    const member = login.includes("@") ? loginFields(login) : { username: login };
    if (!("email" in member)) return { intents: [adding(member)] };
    return {
      intents: [{ type: "person.ensure", fields: { ...member, ...(name && splitName(name)) } }, adding(member)],
    };
  });
}
