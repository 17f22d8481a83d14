// What is typed or pasted into a group's add box.
import { z } from "zod";
import type { Access } from "@/lib/access/access";
import { everyItem, mapItems } from "@/lib/base/pacing";
import { showNumber } from "@/lib/base/words";
import { claim, inTurn } from "@/lib/files/turns";
import { addressesIn, loginFields, splitName } from "@/lib/model/addresses";
import { Terms } from "@/lib/model/fields/membership";
import { withoutParameters } from "@/lib/model/file-problems";
import { pathKey } from "@/lib/model/folder";
import type { AnyIntent, Intent, Item } from "@/lib/model/intents/intent";
import { asWarning, reason, refuse } from "@/lib/model/problems";
import { Id, type MemberRef, refText } from "@/lib/model/refs";
import { findGroup } from "@/lib/read/groups/read";
import { listAttributes } from "@/lib/read/people/attributes";
import { peopleCalled } from "@/lib/read/query/people";
import { peopleNamed } from "@/lib/read/search/namesakes";
import { nearMisses } from "@/lib/write/near-misses";
import type { RunOptions } from "@/lib/write/report";
import { type Outcome, submit } from "@/lib/write/submit";
import { MB } from "./limits";
import { notesOn, withAlikeGrouped } from "./notes";
import type { ParsedFile } from "./parsed";
import { readFile } from "./read";

export const Paste = z.object({ groupId: Id, text: z.string(), terms: Terms });
export type Paste = z.infer<typeof Paste>;

const MOST_PASTED = 50_000;

/** A preview also warns of new addresses that look like slips. */
export async function addPasted(access: Access, paste: Paste, run: RunOptions): Promise<Outcome> {
  const table = await asTable(access, paste);
  const items = table?.items ?? (await listedItems(access, paste));
  const outcome = await submit(access.actor, {
    ...run,
    items,
    notes: table && ((plan, tx) => notesOn(plan, tx, table, {})),
  });
  const slips = run.dryRun && outcome.plan ? await nearMisses(outcome.plan, items) : [];
  const problems = await mapItems(await withAlikeGrouped(outcome.problems), (problem) =>
    table && problem.row ? { ...problem, message: `Line ${problem.row}: ${toImport(problem.message)}` } : problem,
  );
  return { ...outcome, problems: [...(table?.notices ?? []).map(asWarning), ...problems, ...slips] };
}

const LONGEST_TABLE = 2 * MB;

/** The box has no room for the importer's questions. */
const toImport = (message: string): string =>
  message === withoutParameters(message)
    ? message
    : `${withoutParameters(message)} The Import page can ask about that.`;

/** Rows with a header or with several columns are read as a file would be. Anything else is a list. */
async function asTable(access: Access, { groupId, text, terms }: Paste): Promise<ParsedFile | undefined> {
  if (!/[\t\r\n]/.test(text.trim()) || text.length > LONGEST_TABLE) return undefined;
  const { path } = await findGroup(access, { id: groupId }, "view");
  const options = { group: path, terms, attributes: await listAttributes(access) };
  const parsed = await inTurn(async () => {
    await claim(text.length);
    return readFile(Buffer.from(text), "", options);
  });
  const { columns, hasHeader } = parsed.about;
  const hasLogins = columns.length > 1 && columns.some(({ field }) => field === "login");
  if (!hasHeader && !hasLogins && (columns.length > 0 || parsed.stop)) return undefined;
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
async function listedItems(access: Access, { groupId, text, terms }: Paste): Promise<Item[]> {
  const addresses = await mapItems(addressesIn(text), (address, index) =>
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
    group: { id: groupId },
    member,
    ...terms,
    promote: true,
  });
  return mapItems(addresses, ({ login, name }): Item => {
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
