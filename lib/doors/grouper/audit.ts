// History's rows as Grouper's audit entries.
import { Text } from "@/lib/base/lenient";
import { mapItems } from "@/lib/base/pacing";
import { type EntryAction, type EntryKind, type HistoryEntry, listEntries } from "@/lib/history/entries";
import type { Call } from "./call";
import { instantFrom, parseFields, wordOf } from "./fields";
import { GroupLookup, lookupText, oneGroup, oneStem, StemLookup } from "./lookups";
import { Paging, rangeOf } from "./paging";
import { derivedId } from "./show";
import { type Answer, cannotHonour, Failure, SUCCESS, type Wire } from "./status";
import { askedFor, bareUuid, findSubjects, type Subject, SubjectLookup, SYSTEM, subjectNotFound } from "./subjects";

const GetAuditEntries = Paging.extend({
  auditType: Text,
  auditActionId: Text,
  wsGroupLookup: GroupLookup.optional(),
  wsStemLookup: StemLookup.optional(),
  wsSubjectLookup: SubjectLookup.optional(),
  actionsPerformedByWsSubjectLookup: SubjectLookup.optional(),
  fromDate: Text,
  toDate: Text,
});

const CATEGORIES: Record<EntryKind, string> = { membership: "membership", group: "group", folder: "stem" };
const NOUNS: Record<EntryKind, string> = { membership: "GroupMembership", group: "Group", folder: "Stem" };
const KINDS: EntryKind[] = ["membership", "group", "folder"];
const ACTIONS: EntryAction[] = ["add", "update", "delete"];
const NAMED_ACTIONS = new Map(
  KINDS.flatMap((kind) => ACTIONS.map((action) => [action + NOUNS[kind], { kind, action }])),
);

const MOST_ENTRIES = 10_000;

export async function getAuditEntries(call: Call): Promise<Answer> {
  const { access } = call;
  const request = await parseFields(GetAuditEntries, call.fields);
  const { wsGroupLookup, wsStemLookup = {} } = request;
  const category = wordOf("auditType", request.auditType, Object.values(CATEGORIES));
  const named = NAMED_ACTIONS.get(wordOf("auditActionId", request.auditActionId, [...NAMED_ACTIONS.keys()]) ?? "");
  const { offset, limit = Infinity } = rangeOf(request);
  const actor = await subjectOf(call, request.actionsPerformedByWsSubjectLookup);
  const entries = await listEntries(access, {
    kinds: KINDS.filter((kind) => (!category || CATEGORIES[kind] === category) && (!named || named.kind === kind)),
    action: named?.action,
    groupId: lookupText(wsGroupLookup) ? (await oneGroup(access, wsGroupLookup)).id : undefined,
    folderId: lookupText(wsStemLookup) ? (await oneStem(access, wsStemLookup)).id : undefined,
    memberId: storedId(await subjectOf(call, request.wsSubjectLookup)),
    actorId: actor === SYSTEM ? null : storedId(actor),
    from: instantFrom("fromDate", request.fromDate, access.settings.timeZone),
    to: instantFrom("toDate", request.toDate, access.settings.timeZone, "end"),
    oldestFirst: request.ascending,
    offset,
    limit: Math.min(limit, MOST_ENTRIES + 1),
  });
  if (entries.length > MOST_ENTRIES)
    cannotHonour("pageSize", `More than ${MOST_ENTRIES} entries match. Ask for pages of at most that many.`);
  return { status: SUCCESS, body: { wsAuditEntries: await mapItems(entries, (entry) => wsAuditEntry(call, entry)) } };
}

/** A built-in subject is in no row, so it gets an id that nothing has. */
const storedId = (subject: Subject | undefined): number | undefined => (subject?.type === "builtIn" ? -1 : subject?.id);

async function subjectOf({ access }: Call, lookup: SubjectLookup = {}): Promise<Subject | undefined> {
  if (!askedFor(lookup)) return undefined;
  const [subject] = await findSubjects(access, [lookup]);
  if (!subject) throw new Failure(subjectNotFound(lookup));
  return subject;
}

function wsAuditEntry({ showTime }: Call, entry: HistoryEntry): Wire {
  const { kind, path } = entry;
  const [id, memberId, parentStemId] = [entry.uuid, entry.memberUuid, entry.parentUuid].map((uuid) =>
    bareUuid(uuid ?? ""),
  );
  const columns =
    kind === "membership"
      ? { groupId: id, groupName: path, memberId, fieldName: "members" }
      : { id, name: path, displayName: entry.displayPath, parentStemId };
  return {
    id: derivedId("audit", entry.changeNumber, id, memberId),
    auditCategory: CATEGORIES[kind],
    actionName: entry.action + NOUNS[kind],
    timestamp: showTime(entry.at),
    auditEntryColumns: Object.entries(columns).map(([label, valueString]) => ({ label, valueString })),
  };
}
