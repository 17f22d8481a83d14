import { type Access, loadAccess } from "@/lib/access/access";
import type { Actor } from "@/lib/model/actor";
import type { Filter } from "@/lib/model/filter-syntax";
import type { Item } from "@/lib/model/intents/intent";
import { Refusal } from "@/lib/model/problems";
import type { Key, Matches, Search, Versioned } from "@/lib/read/query/condition";
import type { ReadContext } from "@/lib/read/query/context";
import { submit } from "@/lib/write/submit";
import type { Kind, ResourceType } from "./attributes";
import type { Binding } from "./conditions";
import { fail } from "./errors";
import type { Operation } from "./operations";
import { etagOf, type Profile, type Tagged } from "./profile";
import type { Projector } from "./projection";
import type { Entries } from "./values";

/** A row, and the resource that it is before projection. */
export type Shown = { row: Tagged; resource: Entries; committedAt?: string };

export type Write = { actor: Actor; wants: Projector["wants"]; ifMatch?: string };

/** The users or the groups of one profile. */
export type Endpoint = {
  profile: Profile;
  type: ResourceType;
  binding(context: ReadContext): Binding;
  /** Refuses a filter that is valid SCIM but that the profile does not offer. */
  checkFilter?(filter: Filter): void;
  search(context: ReadContext, search: Search, wants: Projector["wants"]): Promise<Matches<Shown>>;
  create(write: Write, body: unknown): Promise<Shown>;
  patch(write: Write, key: Key, operations: Operation[]): Promise<Shown>;
  remove(write: Write, key: Key): Promise<void>;
};

/** One that also takes PUT. */
export type Replaceable = Endpoint & { replace(write: Write, key: Key, body: unknown): Promise<Shown> };

export function notFound(kind: Kind): never {
  return fail(404, `There is no ${kind.toLowerCase()} with this id.`);
}

/** The key may instead be that of a record that was merged into this one. */
export const isOwnKey = ({ id, uuid }: Versioned, key: Key): boolean =>
  "id" in key ? key.id === id : key.uuid.toLowerCase() === uuid;

/** A merged record's key is passed on as it came, since the write path allows less by one. */
export const refTo = (person: Versioned, key?: Key): Key => (key && !isOwnKey(person, key) ? key : { id: person.id });

/** Whether a list of entity tags, weak or strong, holds this one. */
export function namesTag(tags: string, etag: string): boolean {
  const bare = (tag: string): string => tag.trim().replace(/^W\/|"/g, "");
  return tags.split(",").some((tag) => ["*", bare(etag)].includes(bare(tag)));
}

export function checkVersion({ ifMatch }: Write, row: Tagged): void {
  if (ifMatch && !namesTag(ifMatch, etagOf(row)))
    fail(412, `This has changed since you read it. Its version is now ${etagOf(row)}.`);
}

/** `id` is that of the row that the change is about. Left out, it is what the first item creates. */
export type Planned = { items: Item[]; id?: number };

/** Plans and applies one change, and reads its result before any other change can touch that. */
export async function change<Answer extends Shown | undefined>(
  actor: Actor,
  plan: (context: ReadContext) => Promise<Planned>,
  answer: (context: ReadContext, id: number) => Promise<Answer>,
): Promise<Answer> {
  let planned: { access: Access; id?: number } | undefined;
  let answered: { answer: Answer } | undefined;
  const { problems, at } = await submit(actor, {
    async items(reader, access) {
      const { items, id } = await plan({ ...access, reader });
      planned = { access, id };
      return items;
    },
    async beforeCommit(reader, { subjects }) {
      // Creating something gives rights on it.
      const access = planned?.id ? planned.access : await loadAccess(actor, reader);
      answered = { answer: await answer({ ...access, reader }, planned?.id ?? subjects[0] ?? 0) };
    },
  });
  const problem = problems.find(({ severity }) => severity === "error");
  if (problem) throw new Refusal(problem);
  if (!answered) throw new Error("A change was neither applied nor refused.");
  return answered.answer && { ...answered.answer, committedAt: at };
}

export const noAnswer = (): Promise<undefined> => Promise.resolve(undefined);
