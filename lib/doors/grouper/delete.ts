import { z } from "zod";
import { listOf } from "@/lib/base/lenient";
import type { Intent } from "@/lib/model/intents/intent";
import { runBatch } from "./batch";
import type { Call } from "./call";
import { parseFields } from "./fields";
import {
  cantFindStem,
  describeLookup,
  type Finder,
  GroupLookup,
  groupFinder,
  type Lookup,
  required,
  StemLookup,
  stemFinder,
} from "./lookups";
import { echoOf, groupWriter, wsStem } from "./show";
import { type Answer, answerOf, attempt, Failure, type Status, SUCCESS } from "./status";

const GroupDelete = z.object({ wsGroupLookups: listOf(GroupLookup) });
const StemDelete = z.object({ wsStemLookups: listOf(StemLookup) });

export async function deleteGroups(call: Call): Promise<Answer> {
  const lookups = required("wsGroupLookups", (await parseFields(GroupDelete, call.fields)).wsGroupLookups);
  const found = findEach(lookups, await groupFinder(call.access, lookups));
  const write = await groupWriter(
    call,
    found.map(({ entry }) => entry),
  );
  const statusAt = await deleteEach(call, found, (id) => ({ type: "group.delete", group: { id } }));
  const results = found.map(({ lookup, entry }, index) => ({
    status: statusAt(index) ?? {
      code: "SUCCESS_GROUP_NOT_FOUND",
      message: `Cant find group: '${describeLookup(lookup)}'`,
    },
    body: { wsGroup: entry ? write(entry) : echoOf(lookup) },
  }));
  return answerOf(results, "PROBLEM_DELETING_GROUPS", "deleting groups");
}

export async function deleteStems(call: Call): Promise<Answer> {
  const lookups = required("wsStemLookups", (await parseFields(StemDelete, call.fields)).wsStemLookups);
  const found = findEach(lookups, await stemFinder(call.access, lookups));
  const statusAt = await deleteEach(call, found, (id) => ({ type: "folder.delete", folder: { id } }));
  const results = found.map(({ lookup, entry }, index) => ({
    status: statusAt(index) ?? { code: "SUCCESS_STEM_NOT_FOUND", message: cantFindStem(lookup) },
    body: { wsStem: entry ? wsStem(entry) : echoOf(lookup) },
  }));
  return answerOf(results, "PROBLEM_DELETING_STEMS", "deleting stems");
}

type Found<Entry> = { lookup: Lookup; entry?: Entry; failure?: Failure };

function findEach<Entry>(lookups: Lookup[], find: Finder<Entry>): Found<Entry>[] {
  const seen = new Set<Entry | undefined>();
  return lookups.map((lookup) => {
    const entry = attempt(() => find(lookup));
    if (entry instanceof Failure) return { lookup, failure: entry };
    // What is named twice is gone by the second time.
    if (seen.has(entry)) return { lookup };
    seen.add(entry);
    return { lookup, entry };
  });
}

/** The status is undefined where there was nothing to delete. */
async function deleteEach(
  call: Call,
  found: Found<{ id: number }>[],
  intentFor: (id: number) => Intent,
): Promise<(item: number) => Status | undefined> {
  const { failureAt } = await runBatch(
    call,
    found.map(({ entry, failure }) => failure ?? (entry ? [intentFor(entry.id)] : [])),
  );
  return (item) => failureAt(item) ?? (found[item]?.entry && SUCCESS);
}
