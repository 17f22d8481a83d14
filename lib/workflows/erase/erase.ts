import { sql } from "drizzle-orm";
import { db, longDb } from "@/db/connection";
import { firstRow } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { requireSysadmin } from "@/lib/access/policy";
import { forgetUploads, uploadsNaming } from "@/lib/files/import/uploads/forget";
import { nameOf } from "@/lib/model/person";
import { type Problem, reason, refuse } from "@/lib/model/problems";
import { UUID } from "@/lib/model/refs";
import type { Key } from "@/lib/read/query/condition";
import type { RunOptions } from "@/lib/write/report";
import { type Outcome, submit } from "@/lib/write/submit";
import { LARGE_CHANGE } from "@/lib/write/turns";
import { attributesMentioning, mentionsOf, redactedValues, scrub, sourcesListing } from "./scrub";
import { targetsHolding } from "./targets";
import { tracesOf } from "./traces";

const LISTED = 10;

/** Takes all that identifies a deleted person out of the database, in one change that cannot be undone. */
export async function erase(access: Access, key: Key, run: RunOptions): Promise<Outcome> {
  requireSysadmin(access, "erase people");
  const which = "id" in key ? sql`id = ${key.id}` : UUID.test(key.uuid) ? sql`uuid = ${key.uuid}::uuid` : sql`false`;
  const found = await firstRow<{ id: number }>(
    db(),
    sql`select coalesce(merged_into, id) as id from person where ${which} and not erased`,
  );
  const { id } = found ?? refuse("person.notFound", { person: "id" in key ? `#${key.id}` : key.uuid });

  const traces = await tracesOf(id);
  const [uploads, mentions, holders, sources, targets] = await Promise.all([
    uploadsNaming(traces.isNamedIn),
    mentionsOf(longDb(), traces),
    attributesMentioning(longDb(), traces),
    sourcesListing(longDb(), traces),
    targetsHolding(longDb(), traces.ids),
  ]);
  const records = traces.otherRecords.map((record) => `${nameOf(record)} (${record.uuid})`);
  const outcome = await submit(access.actor, {
    ...run,
    items: [{ intents: [{ type: "person.erase", id, redact: (values) => redactedValues(values, traces) }] }],
    // It reads all of History, which takes longer than a small change may.
    size: LARGE_CHANGE + 1,
    async beforeCommit(tx, { rowId }) {
      if (!rowId) return;
      await scrub(tx, traces, rowId);
      await forgetUploads(
        tx,
        uploads.map((upload) => upload.id),
      );
    },
  });
  if (outcome.status === "refused") return outcome;
  const warnings = [
    sources.length > 0 && reason("erase.stillListed", { sources }),
    targets.length > 0 && reason("erase.notLetGo", { targets }),
    mentions.length > 0 && reason("erase.mentioned", { groups: mentions.slice(0, LISTED) }),
    holders.length > 0 && reason("erase.inAttributes", { people: holders.slice(0, LISTED) }),
    records.length > 0 && reason("erase.otherRecords", { people: records.slice(0, LISTED) }),
    uploads.length > 0 && reason("erase.uploads", { files: uploads.slice(0, LISTED).map(({ fileName }) => fileName) }),
  ].flatMap((warning): Problem[] => (warning ? [{ severity: "warning", ...warning }] : []));
  return { ...outcome, problems: [...outcome.problems, ...warnings] };
}
