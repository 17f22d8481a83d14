import { counted, countedPeople, listed } from "@/lib/base/words";
import type { RecordAction } from "@/lib/model/effects";
import { HIDDEN_GROUP } from "@/lib/model/group";
import type { Summary } from "@/lib/model/summary";
import { sizeOf } from "@/lib/model/summary";
import type { Named } from "@/lib/read/search/named";

/** Text with things to link to in it. */
export type Sentence = (string | Named)[];

/** As much of a change as one reader may know. */
export type Gist = {
  groups: number;
  groupActions: Record<RecordAction, { count: number; one?: Named }>;
  added: number;
  changed: number;
  removed: number;
  /** Groups' filters moved all those members, because the change edited them. */
  byRule: boolean;
  /** The counts for people and folders. Null for a reader who may not know them. */
  summary: Summary | null;
  /** One of each that the change touched, to be named if it is the only one. */
  group?: Named;
  member?: Named;
  person?: Named;
  folder?: Named;
  /** Whom `person` was merged into. */
  survivor?: Named;
  /** Whether every member that it touched is a person. */
  onlyPeople: boolean;
  /** `member` is the actor. */
  bySelf: boolean;
  /** For a single edit, the new values of the fields that it changed. */
  edit: Record<string, unknown> | null;
};

/** What the actor did: "added 3 people to Ng Lab". Its first clause is the main thing. */
export function sentenceOf(gist: Gist): Sentence {
  const { groupActions: actions, summary } = gist;
  const records = (count: number, verb: string, one: Named | undefined, many: string): Sentence[] => {
    if (count === 0) return [];
    return [count === 1 && one ? [`${verb} `, one] : [`${verb} ${many}`]];
  };
  const groups = (action: RecordAction, verb: string) =>
    records(actions[action].count, verb, actions[action].one, counted(actions[action].count, "group"));
  const people = (count = 0, verb: string) => records(count, verb, gist.person, countedPeople(count));
  const folders = (count = 0, verb: string) =>
    records(count, count === 1 && gist.folder ? `${verb} the folder` : verb, gist.folder, counted(count, "folder"));

  const attributes = (count = 0, verb: string) =>
    records(count, verb, undefined, count === 1 ? "an attribute" : counted(count, "attribute"));
  if (summary?.peopleErased) return ["erased a person"];
  if (summary?.peopleMerged === 1 && gist.person && gist.survivor)
    return ["merged ", gist.person, " into ", gist.survivor];

  // What follows from a deletion, a restoration or a folder's move is not worth a clause of its own.
  const sweeping = [
    ...groups("deleted", "deleted"),
    ...groups("restored", "restored"),
    ...people(summary?.peopleDeleted, "deleted"),
    ...people(summary?.peopleMerged, "merged"),
    ...people(summary?.peopleRestored, "restored"),
    ...attributes(summary?.attributesDeleted, "deleted"),
    ...attributes(summary?.attributesRestored, "restored"),
    ...folders(summary?.foldersDeleted, "deleted"),
    ...folders(summary?.foldersRestored, "restored"),
    ...folders(summary?.foldersChanged, editVerb(gist.edit)).map((clause) =>
      gist.folder ? [`${editVerb(gist.edit)} the folder `, gist.folder] : clause,
    ),
  ];
  const clauses =
    sweeping.length > 0 && actions.created.count === 0
      ? sweeping
      : [
          ...sweeping,
          ...groups("created", "created"),
          ...(actions.created.count === 0 ? folders(summary?.foldersCreated, "created") : []),
          ...groups("edited", editVerb(gist.edit)),
          ...(gist.added === 0 || gist.byRule ? people(summary?.peopleCreated, "created") : []),
          ...(gist.changed + gist.added === 0 || gist.byRule
            ? people(summary?.peopleChanged, editVerb(gist.edit))
            : []),
          ...memberClauses(gist).map((clause, index, all) =>
            gist.byRule && index === all.length - 1 ? [...clause, " by rule"] : clause,
          ),
          ...attributes(summary?.attributesCreated, "defined"),
          ...attributes(summary?.attributesChanged, "edited"),
        ];
  if (clauses.length > 0) return joined(clauses);
  const target = gist.groups === 1 ? gist.group : gist.folder;
  return target
    ? ["changed who has rights on ", target]
    : [summary && sizeOf(summary) === 0 ? `changed ${HIDDEN_GROUP}` : "changed who has rights"];
}

function editVerb(edit: Gist["edit"]): string {
  if (!edit) return "edited";
  if ("active" in edit) return edit.active ? "reactivated" : "deactivated";
  if ("folderId" in edit || "parentId" in edit) return "moved";
  if ("composite" in edit || "filter" in edit) return "changed the rule of";
  if ("siteRole" in edit) return "changed the site role of";
  return "path" in edit || "displayName" in edit ? "renamed" : "edited";
}

function memberClauses(gist: Gist): Sentence[] {
  const { added, changed, removed, member, group } = gist;
  const single = added + changed + removed === 1 ? member : undefined;
  const who = (count: number): string | Named =>
    single ?? (gist.onlyPeople && gist.groups === 1 ? countedPeople(count) : counted(count, "member"));
  const isNew = gist.groupActions.created.count === gist.groups;
  const where = (word: string): Sentence =>
    isNew ? [] : [` ${word} `, gist.groups === 1 && group ? group : counted(gist.groups, "group")];
  if (single && gist.bySelf && group && !isNew)
    return [[added > 0 ? "joined " : removed > 0 ? "left " : "changed their own membership of ", group]];
  const clauses: Sentence[] = [];
  if (added > 0) clauses.push(["added ", who(added), ...(changed + removed === 0 ? where("to") : [])]);
  if (changed > 0)
    clauses.push([
      "changed ",
      ...(single ? ["the membership of ", single] : [counted(changed, "membership")]),
      ...(removed === 0 ? where("in") : []),
    ]);
  if (removed > 0) clauses.push(["removed ", who(removed), ...where(added + changed === 0 ? "from" : "in")]);
  return clauses;
}

export function joined(clauses: Sentence[]): Sentence {
  const separators = listed(clauses.map(() => "|")).split("|");
  return clauses.flatMap((clause, index) => [separators[index] ?? "", ...clause]).filter((part) => part !== "");
}

export const sentenceText = (sentence: Sentence): string =>
  sentence.map((part) => (typeof part === "string" ? part : part.name)).join("");
