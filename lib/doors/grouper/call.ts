// What every operation is given: whose rights apply, and the options that they all share.
import { z } from "zod";
import type { Access } from "@/lib/access/access";
import { actAs } from "@/lib/access/act-as";
import { localOf } from "@/lib/base/dates";
import { Flag, Text } from "@/lib/base/lenient";
import { parseInput } from "@/lib/model/input";
import { reasonOf } from "@/lib/model/problems";
import { type Fields, Words, wordOf } from "./fields";
import { fail } from "./status";
import { askedFor, findSubjects, SubjectLookup, SYSTEM } from "./subjects";

export type Call = {
  access: Access;
  /** See `versionFrom`. */
  version: number;
  fields: Fields;
  /** One failure undoes every item. */
  atomic: boolean;
  groupDetail: boolean;
  /** Labels every subject's `attributeValues` by position. */
  subjectAttributeNames: string[];
  showTime: (instant: string | null | undefined) => string | undefined;
};

const Options = z.object({
  actAsSubjectLookup: SubjectLookup.optional(),
  txType: Text,
  includeGroupDetail: Flag,
  includeSubjectDetail: Flag,
  subjectAttributeNames: Words,
});

export async function callOf(own: Access, version: number, fields: Fields, headers: Headers): Promise<Call> {
  const options = parseInput(Options, fields);
  const txType = wordOf("txType", options.txType, ["NONE", "READ_WRITE_NEW", "READ_WRITE_OR_USE_EXISTING"]) ?? "NONE";
  let access = own;
  for (const lookup of [lookupIn(headers), options.actAsSubjectLookup])
    if (lookup && askedFor(lookup)) access = await actingAs(access, lookup);
  return {
    access,
    version,
    fields,
    atomic: txType !== "NONE",
    groupDetail: !!options.includeGroupDetail,
    subjectAttributeNames: [
      ...new Set([...options.subjectAttributeNames, ...(options.includeSubjectDetail ? ["name", "description"] : [])]),
    ],
    showTime: timeWriter(access.settings.timeZone),
  };
}

async function actingAs(access: Access, lookup: SubjectLookup): Promise<Access> {
  const [subject] = await findSubjects(access, [lookup]);
  try {
    return await actAs(access, subject === SYSTEM ? "system" : subject?.type === "person" ? subject.id : undefined);
  } catch (error) {
    const why = reasonOf(error);
    if (!why) throw error;
    return fail(
      "EXCEPTION",
      `Cannot act as '${askedFor(lookup)}'. ${why.code === "actor.inactive" ? "They are deactivated." : why.message}`,
    );
  }
}

/** Grouper wants these in Base64, and one client sends them plain. */
function lookupIn(headers: Headers): SubjectLookup {
  const read = (name: string): string | undefined => {
    const value = headers.get(`X-Grouper-actAs${name}`);
    const decoded = Buffer.from(value ?? "", "base64").toString();
    return (
      (Buffer.from(decoded).toString("base64") === value && !/\p{Cc}/u.test(decoded) ? decoded : value) || undefined
    );
  };
  return {
    subjectId: read("SubjectId"),
    subjectIdentifier: read("SubjectIdentifier"),
    subjectSourceId: read("SourceId") ?? read("SubjectSourceId"),
  };
}

/** Remembers, since the rows of one change share an instant and time zone arithmetic is slow. */
function timeWriter(timeZone: string): Call["showTime"] {
  const written = new Map<string, string>();
  return (instant) => {
    if (!instant) return undefined;
    if (!written.has(instant))
      written.set(instant, localOf(instant, timeZone).replaceAll("-", "/").replace("T", " ") + instant.slice(19, 23));
    return written.get(instant);
  };
}
