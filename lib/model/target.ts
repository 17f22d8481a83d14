import { counted, listed, quoted } from "@/lib/base/words";

export const NAMINGS = { path: "By its path, from the folder on", displayName: "By its display name" } as const;

export const MIRROR_STATES = { inStep: "In step", behind: "Behind", failed: "Failed", held: "Held" } as const;
export type MirrorState = keyof typeof MIRROR_STATES;

type None = Record<string, never>;

export const TARGET_WORDING = {
  "target.notFound": (_: None) => "There is no such target.",
  "target.paused": (f: { target: string }) =>
    `${quoted(f.target)} is paused, since the site was restored or its receiver said that it is gone. Resume it first.`,
  "target.noGroups": (_: None) => "A target needs a folder or some groups to mirror.",
  "target.namesake": (f: { group: string; name: string }) =>
    `There is a group ${quoted(f.name)} there that this target did not make, so ${quoted(f.group)} is not mirrored. Adopt it, or rename one of the two.`,
  "target.groupFailed": (f: { group: string; reason: string }) => `${quoted(f.group)}: ${f.reason}`,
  "target.personFailed": (f: { person: string; reason: string }) => `${f.person}: ${f.reason}`,
  "target.personAbsent": (f: { person: string }) => `${f.person} has no account there, and is left out.`,
  "delivery.notFound": (_: None) => "There is no such delivery. Only a webhook has them.",
  "held.strangers": (f: { group: string; removed: number }) =>
    `${quoted(f.group)} would lose ${counted(f.removed, "member")} there whom Muster never put in it.`,
  "erase.notLetGo": (f: { targets: string[] }) =>
    `The target ${listed(f.targets.map(quoted))} has yet to let go of the person. The id that it knows them by is kept until it has.`,
};
