// What saving a group and saving a stem share: which one is meant, and what it is to be called.

import { joinPath, pathKey, splitPath } from "@/lib/model/folder";
import type { Intent } from "@/lib/model/intents/intent";
import { wordOf } from "./fields";
import { type Finder, type Lookup, lookupText, uuidFrom } from "./lookups";
import { cannotHonour, fail, invalid } from "./status";

type Entry = { id: number; uuid: string; path: string; displayName: string };

/** `stored` is missing for one that an earlier item of the batch creates. */
export type Target<Stored> = { path: string; stored?: Stored };

export type ToSave = {
  lookup: Lookup | undefined;
  given: Lookup & { displayExtension?: string; description?: string };
  saveMode: string | undefined;
  createParents: boolean | undefined;
};

export type Saving<Stored> = {
  target: Target<Stored> | undefined;
  /** `ensure` leaves it to the planner whether the name is new, so that two saves that race both succeed. */
  action: "create" | "ensure" | "update";
  path: string;
  folderPath: string;
  fields: { name: string; displayName: string; description: string };
  /** What must come before the save itself. */
  first: Intent[];
};

/** Finds what the items of one batch mean, each as the items before it leave things. */
export class Saves<Stored extends Entry> {
  private readonly planned = new Map<string, Target<Stored> | undefined>();
  private readonly latest = new Map<Stored | undefined, Target<Stored>>();

  constructor(
    private readonly finder: Finder<Stored>,
    private readonly noun: "GROUP" | "STEM",
  ) {}

  find(lookup: Lookup | undefined): Target<Stored> | undefined {
    if (!lookup || !lookupText(lookup)) return undefined;
    const stored = this.finder(lookup);
    const key = pathKey(lookup.name ?? "");
    if (this.planned.has(key)) return this.planned.get(key);
    return stored && (this.latest.get(stored) ?? { path: stored.path, stored });
  }

  /** A save replaces, so what it leaves out is reset. */
  read({ lookup, given, saveMode, createParents }: ToSave): Saving<Stored> {
    const mode = wordOf("saveMode", saveMode, ["INSERT", "UPDATE", "INSERT_OR_UPDATE"]);
    if (this.noun === "GROUP" && mode !== "INSERT" && !lookupText(lookup))
      invalid("wsGroupLookup is required unless saveMode is INSERT.");
    const target = this.find(lookup) ?? this.find({ uuid: given.uuid }) ?? this.find({ name: given.name });
    if (!target && mode === "UPDATE")
      fail(`${this.noun}_NOT_FOUND`, `There is no '${lookupText(lookup) ?? given.name}' to update.`);
    if (!target?.stored && given.idIndex) cannotHonour("idIndex", "Muster numbers each new group and stem itself.");
    if (!target?.stored && given.uuid && this.noun === "STEM")
      cannotHonour("uuid", "Muster gives each new stem its uuid.");
    const path = given.name ?? target?.path ?? invalid("A name is required.");
    if (path.split(":").some((part) => !part.trim())) invalid(`The name '${path}' has a blank part.`);
    const { folderPath, name } = splitPath(path);
    const isRename = !!target && pathKey(target.path) !== pathKey(path);
    if (target?.stored && mode === "INSERT")
      fail(isRename ? "EXCEPTION" : `${this.noun}_ALREADY_EXISTS`, `'${target.path}' already exists.`);
    if (target) requireSame(target, given, name, path);

    const displayName = given.displayExtension ?? name;
    // Muster allows the colon, so one that came from there may be sent back.
    if (displayName.includes(":") && displayName !== target?.stored?.displayName)
      invalid("A displayExtension cannot hold a colon.");
    const action = mode === "INSERT" ? "create" : target?.stored || isRename || mode === "UPDATE" ? "update" : "ensure";
    const first: Intent[] =
      createParents && folderPath && action !== "update" ? [{ type: "folder.ensure", path: folderPath }] : [];
    return {
      target,
      action,
      path,
      folderPath,
      first,
      fields: { name, displayName, description: given.description ?? "" },
    };
  }

  /** For the items that follow. */
  note({ target, path }: Saving<Stored>, keepsOldPath: boolean): void {
    const saved = { path, stored: target?.stored };
    if (target) this.planned.set(pathKey(target.path), keepsOldPath ? saved : undefined);
    this.planned.set(pathKey(path), saved);
    this.latest.set(saved.stored, saved);
  }
}

function requireSame({ path, stored }: Target<Entry>, given: Lookup, newName: string, newPath: string): void {
  if (pathKey(joinPath(splitPath(path).folderPath, newName)) !== pathKey(newPath))
    invalid(`A save cannot put '${path}' in another folder. Move it instead.`);
  if (stored && given.uuid && uuidFrom(given.uuid) !== stored.uuid) invalid(`The uuid of '${path}' cannot be changed.`);
  if (stored && given.idIndex && Number(given.idIndex) !== stored.id)
    invalid(`The idIndex of '${path}' cannot be changed.`);
}

export const refTo = ({ path, stored }: Target<Entry>): { id: number } | { path: string } =>
  stored ? { id: stored.id } : { path };

/** Every lookup that `Saves.read` may make. */
export const lookupsOf = ({ lookup, given }: ToSave): Lookup[] => [lookup ?? {}, given];
