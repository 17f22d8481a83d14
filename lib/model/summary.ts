import { counted, countedPeople } from "@/lib/base/words";

const groups = (count: number): string => counted(count, "group");
const folders = (count: number): string => counted(count, "folder");
/** What goes or comes back with a person is their memberships, not that many members. */
const members = (
  count: number,
  { peopleDeleted, peopleMerged, peopleRestored, peopleChanged, membersAdded }: Record<string, number>,
): string =>
  counted(
    count,
    peopleDeleted || peopleMerged || peopleRestored || (peopleChanged && !membersAdded) ? "membership" : "member",
  );

/** What each count is called in a sentence. The keys are part of the API. */
const WORDS = {
  foldersCreated: (n: number) => `${folders(n)} created`,
  foldersChanged: (n: number) => `${folders(n)} changed`,
  foldersDeleted: (n: number) => `${folders(n)} deleted`,
  foldersRestored: (n: number) => `${folders(n)} restored`,
  groupsCreated: (n: number) => `${groups(n)} created`,
  groupsChanged: (n: number) => `${groups(n)} changed`,
  groupsDeleted: (n: number) => `${groups(n)} deleted`,
  groupsRestored: (n: number) => `${groups(n)} restored`,
  peopleCreated: (n: number) => `${countedPeople(n)} created`,
  peopleChanged: (n: number) => `${countedPeople(n)} changed`,
  peopleDeleted: (n: number) => `${countedPeople(n)} deleted`,
  peopleRestored: (n: number) => `${countedPeople(n)} restored`,
  peopleMerged: (n: number) => `${countedPeople(n)} merged`,
  peopleErased: (n: number) => `${countedPeople(n)} erased`,
  attributesCreated: (n: number) => `${counted(n, "attribute")} created`,
  attributesChanged: (n: number) => `${counted(n, "attribute")} changed`,
  attributesDeleted: (n: number) => `${counted(n, "attribute")} deleted`,
  attributesRestored: (n: number) => `${counted(n, "attribute")} restored`,
  membersAdded: (n: number, all: Record<string, number>) => `${members(n, all)} added`,
  membersChanged: (n: number) => `${counted(n, "membership")} changed`,
  membersRemoved: (n: number, all: Record<string, number>) => `${members(n, all)} removed`,
  grantsGiven: (n: number) => `${counted(n, "right")} given`,
  grantsTaken: (n: number) => `${counted(n, "right")} taken away`,
};

export type Count = keyof typeof WORDS;
export type Summary = Record<Count | "unchanged", number>;

const COUNTS = Object.keys(WORDS) as Count[];

export function emptySummary(): Summary {
  return Object.fromEntries([...COUNTS, "unchanged"].map((count) => [count, 0])) as Summary;
}

/** ["1 group created", "3 members added"]. Empty when nothing changes. */
export function summaryParts(summary: Summary): { count: Count; words: string }[] {
  return COUNTS.flatMap((count) =>
    summary[count] > 0 ? [{ count, words: WORDS[count](summary[count], summary) }] : [],
  );
}

const TO_DO: Record<string, string> = {
  created: "to create",
  changed: "to change",
  deleted: "to delete",
  restored: "to restore",
  merged: "to merge",
  erased: "to erase",
  added: "to add",
  removed: "to remove",
  given: "to give",
  "taken away": "to take away",
};

/** "3 members added" as a plan says it: "3 members to add". */
export const asPlanned = (words: string): string => words.replace(/(taken away|\w+)$/, (done) => TO_DO[done] ?? done);

export const summaryWords = (summary: Summary): string =>
  summaryParts(summary)
    .map((part) => part.words)
    .join(", ") || "Nothing changed";

/** How many rows a change has. */
export const sizeOf = ({ unchanged: _unchanged, ...counts }: Summary): number =>
  Object.values(counts).reduce((sum, count) => sum + count, 0);
