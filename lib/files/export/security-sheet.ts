import type { Access } from "@/lib/access/access";
import { type EventPerson, type EventRow, eventsBefore, type SecurityFilter } from "@/lib/auth/security-log";
import { showMoment } from "@/lib/base/dates";
import { EVENT_LABELS, EVENT_TOPICS } from "@/lib/model/security";
import { asOfNow, dated, narrowedBy, type Sheet, tabulated } from "./sheet";

const loginOf = (person: EventPerson | null): string | undefined => person?.login ?? person?.name;

export async function securitySheet(access: Access, filter: SecurityFilter): Promise<Sheet> {
  // Read before the file begins, so that a refusal is still an answer.
  const first = await eventsBefore(access, filter);
  async function* all(): AsyncGenerator<EventRow[]> {
    for (let batch = first; batch.length > 0; batch = await eventsBefore(access, filter, batch.at(-1)?.id)) yield batch;
  }
  return {
    title: "Security log",
    about: [asOfNow(access), ...(filter.show ? [EVENT_TOPICS[filter.show]] : []), ...narrowedBy(filter, [])],
    name: dated(access, "security-log"),
    ...tabulated<EventRow>(
      [
        { header: "at", text: ({ at }) => at },
        { header: "kind", text: ({ kind }) => kind },
        { label: "When", text: ({ at }) => showMoment(at, access.settings.timeZone) },
        { label: "What", text: ({ kind }) => EVENT_LABELS[kind] },
        { header: "person", label: "Person", text: ({ person }) => loginOf(person) },
        { header: "detail", label: "Detail", text: ({ detail }) => detail },
        { header: "by", label: "By", text: ({ actor }) => loginOf(actor) },
        { header: "times", label: "Times", text: ({ times }) => String(times) },
        { header: "browser", text: ({ browser }) => browser },
        { header: "address", label: "From", text: ({ address }) => address },
      ],
      all(),
    ),
  };
}
