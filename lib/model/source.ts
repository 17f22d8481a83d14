import { z } from "zod";
import { keyOf } from "@/lib/base/normalize";
import { counted, countedPeople, listed, quoted, showNumber } from "@/lib/base/words";
import { pathKey } from "./folder";
import type { Role } from "./membership";

/** A source as the maker of a change. `folder` is a path, and empty for the top level. */
export type RunningSource = { id: number; name: string; folder: string; countsMissing: boolean };

export const isInFolderOf = ({ folder }: RunningSource, path: string): boolean =>
  folder === "" || pathKey(path).startsWith(`${pathKey(folder)}:`);

export const isFolderOf = ({ folder }: RunningSource, path: string): boolean => keyOf(folder) === keyOf(path);

/** One source's hold on one membership. */
export type Listing = { sourceId: number; sourceName: string; role: Role; addedBy: number | null };

const percent = z.int().min(0).max(100);
const least = z.int().min(1).max(1_000_000);

/** What may not be removed without someone's yes. */
export const Guards = z.strictObject({
  groupPercent: percent.describe("A run is held if a group would lose more than this share of its members"),
  groupLeast: least.describe("…and it has at least so many"),
  percent: percent.describe("A run is held if more than this share of all the memberships would go"),
  least: least.describe("…and at least so many"),
});
export type Guards = z.infer<typeof Guards>;

export const USUAL_GUARDS: Guards = { groupPercent: 50, groupLeast: 3, percent: 10, least: 5 };

export const groupLosesTooMany = (guards: Guards, lost: number, size: number): boolean =>
  size >= guards.groupLeast && 100 * lost > guards.groupPercent * size;

export const tooManyGo = (guards: Guards, lost: number, all: number): boolean =>
  lost >= guards.least && 100 * lost > guards.percent * all;

/** Why a run waits for someone's yes, though its plan could be applied. */
export const isHold = (code: string): boolean => code.startsWith("held.");

type None = Record<string, never>;

export const SOURCE_WORDING = {
  "source.notFound": (_: None) => "There is no such source.",
  "source.paused": (f: { source: string }) =>
    `${quoted(f.source)} is paused, since a run was undone or the site was restored. Resume it first.`,
  "source.edited": (_: None) => "The source was edited while it ran, so nothing was changed. Run it again.",
  "source.outside": (f: { path: string }) => `${quoted(f.path)} is outside the source’s folder, and is left alone.`,
  "source.leftOut": (f: { what: string }) => `A source sets no ${f.what}, so those are left out.`,
  "source.administrator": (f: { person: string }) =>
    `${f.person} is an administrator, whose details no source changes.`,
  "source.deactivated": (f: { person: string }) =>
    `${f.person} is listed, but is deactivated. No source reactivates anyone, or adds them to a group.`,
  "source.notPi": (f: { person: string }) =>
    `${f.person} lacks the PI site role, which no source gives, and so is made a manager and not a PI.`,
  "source.notLab": (f: { group: string }) => `${quoted(f.group)} has no PI, and so is made an ordinary group.`,
  "source.leaderStays": (f: { person: string; group: string }) =>
    `${f.person} is no longer listed in ${quoted(f.group)}, and stays because they were appointed by hand.`,
  "source.piStays": (f: { person: string; group: string }) =>
    `${f.person} is no longer listed as a PI of ${quoted(f.group)}, and stays one until the lab has another.`,
  "source.noneMissing": (_: None) => "Nobody is counted as missing, because some rows were rejected.",
  "member.kept": (f: { member: string; group: string; sources: string[] }) =>
    `${f.member} is kept in ${quoted(f.group)} by the source ${listed(f.sources.map(quoted))}, and cannot be removed or given less time by hand. Have it changed there.`,
  "group.kept": (f: { group: string; sources: string[] }) =>
    `Members of ${quoted(f.group)} are kept by the source ${listed(f.sources.map(quoted))}. Have the group dropped there first.`,
  "erase.stillListed": (f: { sources: string[] }) =>
    `The source ${listed(f.sources.map(quoted))} still lists the person, and will bring them back. Have them removed there too.`,
  "held.empty": (_: None) => "The source lists nobody.",
  "held.group": (f: { group: string; removed: number; members: number }) =>
    `${quoted(f.group)} would lose ${showNumber(f.removed)} of its ${counted(f.members, "member")}.`,
  "held.moreGroups": (f: { count: number }) => `${showNumber(f.count)} more groups would lose as large a share.`,
  "held.questions": (f: { count: number }) => `${counted(f.count, "row asks", "rows ask")} a question.`,
  "held.memberships": (f: { removed: number; memberships: number }) =>
    `${showNumber(f.removed)} of the source’s ${counted(f.memberships, "membership")} would go.`,
  "held.people": (f: { deactivated: number; listed: number }) =>
    `${showNumber(f.deactivated)} of the source’s ${countedPeople(f.listed)} would be deactivated.`,
  "held.unproven": (f: { reason: string }) => `${f.reason} So it removes nobody unasked.`,
  "held.newColumns": (f: { columns: string[] }) =>
    `The source has not had ${listed(f.columns.map(quoted))} before. Is that read rightly?`,
  "held.lostColumns": (f: { columns: string[] }) =>
    `The source no longer has ${listed(f.columns.map(quoted))}, which it was read by.`,
};
