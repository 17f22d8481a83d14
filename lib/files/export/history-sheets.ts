// History and the access report, as tables.

import type { Access } from "@/lib/access/access";
import { dayOf, showBound, showDay, showMoment } from "@/lib/base/dates";
import { capitalised } from "@/lib/base/words";
import { accessReport, type ReportQuery, type ReportRow } from "@/lib/history/access-report";
import type { ChangeRow } from "@/lib/history/heads";
import { listMovements } from "@/lib/history/indirect";
import { changeRows, type HistoryQuery, matchingChanges } from "@/lib/history/list";
import { occasionOf } from "@/lib/history/occasion";
import type { Sentence } from "@/lib/history/sentence";
import { sentenceText } from "@/lib/history/sentence";
import { actorlessName, DOOR_LABELS } from "@/lib/model/actor";
import { ROLE_LABELS } from "@/lib/model/membership";
import { loginOf, nameOf } from "@/lib/model/person";
import type { Maker } from "@/lib/read/changes/makers";
import { findGroup } from "@/lib/read/groups/read";
import { readPerson } from "@/lib/read/people/read";
import type { Named } from "@/lib/read/search/named";
import type { Line } from "@/lib/write/describe";
import { asOfNow, dated, inBatches, type Sheet, tabulated } from "./sheet";

export async function historySheet(access: Access, query: HistoryQuery): Promise<Sheet> {
  const { timeZone } = access.settings;
  const group = query.group && (await findGroup(access, { id: query.group }, "read")).displayName;
  const person = query.person && nameOf(await readPerson(access, query.person));
  return {
    title: ["History", person && `of ${person}`, group && `${person ? "in" : "of"} ${group}`].filter(Boolean).join(" "),
    about: [
      asOfNow(access),
      query.from && `From ${showDay(query.from)}`,
      query.to && `To ${showDay(query.to)}`,
      query.door && `Made through: ${DOOR_LABELS[query.door]}`,
    ].flatMap((line) => line ?? []),
    name: dated(access, "history"),
    ...tabulated<Happening>(
      [
        { header: "change", label: "Change", text: ({ change }) => change?.toString() },
        { header: "at", text: ({ at }) => at },
        { label: "When", text: ({ at }) => showMoment(at, timeZone) },
        {
          header: "by",
          label: "Who",
          text: ({ by, door, source = null }) => by?.name ?? (door && actorlessName({ door, source })),
        },
        { header: "by_login", text: ({ by }) => by?.hint },
        { header: "signed_in_as", text: ({ caller }) => caller?.hint },
        { header: "what", label: "What", text: ({ what }) => capitalised(sentenceText(what)) },
        { header: "details", label: "Details", text: ({ details }) => capitalised(details) },
        { header: "through", label: "Through", text: ({ door }) => door && DOOR_LABELS[door] },
        { header: "source", text: ({ source }) => source },
        {
          header: "undoes",
          label: "Undoes",
          text: ({ undoOf, inPart }) => (undoOf ? `${inPart ? "part of " : ""}${undoOf}` : null),
        },
        { header: "undone_by", label: "Undone by", text: ({ undoneBy }) => undoneBy?.toString() },
      ],
      happenings(access, query),
    ),
  };
}

type Happening = Partial<Pick<ChangeRow, "door" | "caller" | "source" | "undoOf" | "inPart" | "undoneBy">> & {
  at: string;
  change?: number;
  by?: Named | null;
  what: Sentence;
  details: string;
};

/** The changes, and then a group's gains and losses through other groups. */
async function* happenings(access: Access, query: HistoryQuery): AsyncGenerator<Happening[]> {
  const lineText = ({ subject, verb, place, detail }: Line): string =>
    [subject.name, verb, place?.name, detail && `(${detail})`].filter(Boolean).join(" ");
  for await (const changes of inBatches(await matchingChanges(access, query), (some) =>
    changeRows(access, query, some),
  ))
    yield changes.map(({ id, actor, sentence, share, particulars = [], ...rest }) => ({
      ...rest,
      change: id,
      by: actor,
      what: sentence,
      details: [share ? sentenceText(share) : particulars.map(lineText).join("; "), occasionOf(rest)]
        .filter(Boolean)
        .join("; "),
    }));
  for (let before: string | undefined; ; ) {
    const found = await listMovements(access, { ...query, before });
    yield (found?.rows ?? []).map(({ at, maker, what, cause }) => ({
      at,
      change: maker?.number,
      by: maker?.by,
      door: maker?.door,
      what,
      details: sentenceText(cause),
    }));
    before = found?.older;
    if (!before) return;
  }
}

export async function reportSheet(access: Access, query: ReportQuery): Promise<Sheet> {
  const { subject, period, madeAt, isPartial, batches } = await accessReport(access, query);
  const { timeZone } = access.settings;
  const reader = access.actor.personId && (await readPerson(access, access.actor.personId));
  const isInstant = period.from === period.to;
  const [from, to] = [period.from, period.to].map((instant) => showMoment(instant, timeZone));
  const days = [...new Set([period.from, period.to].map((instant) => dayOf(instant, "start", timeZone)))];
  const made = (maker?: Maker): string | undefined => maker && `${maker.by.name} (change ${maker.number})`;
  // An end that has yet to come is only a date.
  const lostOf = ({ until, lost }: ReportRow): ReportRow["lost"] => (until && until <= madeAt ? lost : undefined);
  const how = (row: ReportRow): string => capitalised(sentenceText(lostOf(row)?.how ?? []));
  return {
    title: `Access report: ${subject.name}`,
    about: [
      `${isInstant ? `At ${to}` : `At any time from ${from} to ${to}`} (${timeZone})${subject.hint && subject.hint !== subject.name ? `, for the ${subject.type} ${subject.hint}` : ""}`,
      `Made on ${showMoment(madeAt, timeZone)}${reader ? ` by ${nameOf(reader)} (${loginOf(reader)})` : ""}`,
      "A row is one way in which a person was a member. Names and paths are today’s",
      ...(isPartial ? ["It has only what its maker may see, which is not everything"] : []),
      ...(period.to > madeAt ? ["What lies after its making follows from the dates now on record"] : []),
    ],
    name: `access-${subject.name}-${days.join("-to-")}`,
    ...tabulated<ReportRow>(
      [
        {
          header: "person",
          label: subject.type === "person" ? undefined : "Person",
          text: ({ person }) => person.name,
        },
        { header: "login", label: subject.type === "person" ? undefined : "Login", text: ({ person }) => person.hint },
        { header: "group", label: subject.type === "group" ? undefined : "Group", text: ({ group }) => group.hint },
        { header: "role", text: ({ role }) => role ?? "member" },
        { header: "via", text: ({ via }) => via.map(({ hint, name }) => hint || name).join(" and ") || "Direct" },
        {
          label: "How",
          text: ({ role, via }) => (role ? ROLE_LABELS[role] : `Via ${via.map(({ name }) => name).join(" and ")}`),
        },
        { header: "from", text: ({ since }) => since },
        { label: "From", text: ({ since }) => showBound(since, "start", timeZone) },
        { header: "given_by", text: ({ given }) => given?.by.name },
        { header: "given_by_login", text: ({ given }) => given?.by.hint },
        { header: "given_in_change", text: ({ given }) => given?.number.toString() },
        { label: "Given by", text: ({ given }) => made(given) },
        { header: "reason", label: "Reason", text: ({ reason }) => reason },
        { header: "until", text: ({ until }) => until },
        { label: "Until", text: ({ until }) => until && showBound(until, "end", timeZone) },
        { header: "ended_because", text: how },
        { header: "ended_by", text: (row) => lostOf(row)?.maker?.by.name },
        { header: "ended_in_change", text: (row) => lostOf(row)?.maker?.number.toString() },
        { label: "Ended", text: (row) => [how(row), made(lostOf(row)?.maker)].filter(Boolean).join(", by ") },
        { header: "report_from", text: () => period.from },
        { header: "report_to", text: () => period.to },
        { header: "confirmed_by", text: ({ confirmed }) => confirmed?.by.name },
        { header: "confirmed_by_login", text: ({ confirmed }) => confirmed?.by.hint },
        { header: "confirmed_at", text: ({ confirmed }) => confirmed?.at },
        {
          label: "Confirmed",
          text: ({ confirmed }) =>
            confirmed && `${showDay(dayOf(confirmed.at, "start", timeZone))}, by ${confirmed.by.name}`,
        },
      ],
      batches,
    ),
  };
}
