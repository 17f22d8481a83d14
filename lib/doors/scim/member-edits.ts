// Folds a request's operations on `members` into who joins and who leaves, without ever reading the member list.

import { isObject } from "@/lib/base/json";
import { Text } from "@/lib/base/lenient";
import { everyItem, mapItems } from "@/lib/base/pacing";
import { quoted } from "@/lib/base/words";
import { equalities } from "@/lib/model/filter-syntax";
import type { Item } from "@/lib/model/intents/intent";
import { type Condition, equals, type Field } from "@/lib/read/query/condition";
import type { ReadContext } from "@/lib/read/query/context";
import { findMembers, memberDifference, membersWhere } from "@/lib/read/query/member-ids";
import { constant, lookUp, refField } from "./bindings";
import { type Element, elementCondition } from "./conditions";
import { invalid } from "./errors";
import type { Operation } from "./operations";
import { cannotChange } from "./patch";
import type { Profile } from "./profile";
import { MEMBERS } from "./schemas";
import { entry, listIn } from "./values";

export function memberElement({ idField, naming }: Profile): Element {
  const byKind = (use: Field, otherwise: Field): Field => ({
    when: equals({ column: "isGroup" }, "true"),
    use,
    otherwise,
  });
  return lookUp({
    value: idField,
    display: { column: naming },
    type: byKind(constant("Group"), constant("User")),
    $ref: byKind(refField("Group"), refField("User")),
  });
}

const idText = (id: unknown): string | undefined => (typeof id === "string" ? id : Text.safeParse(id).data);

/** A member is an object with a `value`, or a bare id. */
function idsIn(value: unknown): string[] {
  return listIn(value).map(
    (member) =>
      idText(isObject(member) ? entry(member, "value") : member) ??
      invalid("invalidValue", "Each member needs a value, which is the id of a user or a group."),
  );
}

/** The ids that the operation removes or adds, unless only a query can tell. */
function listedBy({ op, target, filter, value }: Operation): string[] | undefined {
  if (target.length > 1) return undefined;
  if (!filter) return idsIn(value);
  const tests = op === "remove" ? equalities(filter, "or") : undefined;
  if (!tests?.every(({ attribute }) => attribute.toLowerCase() === "value")) return undefined;
  return tests.flatMap((test) => test.value ?? []);
}

class MemberEdits {
  private readonly joining = new Set<number>();
  private readonly leaving = new Set<number>();
  /** Everyone leaves but those who are joining. */
  private emptied = false;
  /** Null for whoever has been deleted. */
  private readonly known = new Map<string, number | null>();

  constructor(
    private readonly context: ReadContext,
    private readonly profile: Profile,
    private readonly groupId: number,
  ) {}

  async lookUp(texts: string[]): Promise<void> {
    const { keyOf, idOf } = this.profile;
    const keys = (await mapItems(texts, (text) => keyOf("User", text) ?? keyOf("Group", text) ?? [])).flat();
    await everyItem(keys.length > 0 ? await findMembers(this.context, keys) : [], (member) =>
      this.known.set(idOf(member.isGroup ? "Group" : "User", member), member.meantId),
    );
  }

  async applyListed({ op, filter, value }: Operation, texts: string[]): Promise<void> {
    if (op === "replace" || (op === "remove" && !filter && value == null)) {
      this.emptied = true;
      this.joining.clear();
    }
    if (op === "remove") this.remove(texts.flatMap((text) => this.known.get(text) ?? []));
    else await this.add(texts);
  }

  async applyFiltered({ op, target: [, sub], filter, value }: Operation): Promise<void> {
    const element = memberElement(this.profile);
    const picked = filter ? [elementCondition(filter, MEMBERS, element)] : [];
    const matches = await this.matching({ all: picked });
    if (matches.length === 0 && op !== "remove") invalid("noTarget", "No member matches the filter.");
    if (sub || op === "add") {
      // All that such an operation may do is to restate what the members already have.
      const stated = op === "remove" ? undefined : sub ? Text.safeParse(value).data : idsIn(value)[0];
      const differs: Condition = { not: equals(element(sub?.name ?? "value"), stated ?? "") };
      if ((await this.matching({ all: [...picked, differs] })).length > 0) cannotChange(sub ?? MEMBERS);
      return;
    }
    this.remove(matches);
    if (op === "remove") return;
    await this.lookUp(idsIn(value));
    await this.add(idsIn(value));
  }

  /** Those who stay are not named at all, and so keep their roles and dates. */
  async items(): Promise<Item[]> {
    const moves = this.emptied
      ? await memberDifference(this.context, this.groupId, this.joining)
      : [...this.leaving, ...this.joining].map((id) => ({ id, joins: this.joining.has(id) }));
    const group = { id: this.groupId };
    return moves.map(({ id, joins }) => {
      const member = { id, found: true } as const;
      return {
        intents: [
          joins ? { type: "member.add", group, member, atOnce: true } : { type: "member.remove", group, member },
        ],
      };
    });
  }

  private async matching(where: Condition): Promise<number[]> {
    const ids = await membersWhere(this.context, this.groupId, this.joining, where);
    return ids.filter((id) => this.joining.has(id) || !(this.emptied || this.leaving.has(id)));
  }

  private add(texts: string[]): Promise<void> {
    return everyItem(texts, (text) => {
      const id = this.known.get(text);
      if (id === undefined) invalid("invalidValue", `No user or group has the id ${quoted(text)}.`);
      // A provider that still lists someone deleted would otherwise never get the others in.
      if (id === null) return;
      this.joining.add(id);
      this.leaving.delete(id);
    });
  }

  private remove(ids: number[]): void {
    for (const id of ids) {
      this.leaving.add(id);
      this.joining.delete(id);
    }
  }
}

/** Each of these costs a query that may read the whole group while it is locked. */
const MAX_FILTERED = 100;

export async function memberItems(
  context: ReadContext,
  profile: Profile,
  groupId: number,
  operations: Operation[],
): Promise<Item[]> {
  const edits = new MemberEdits(context, profile, groupId);
  const listed = await mapItems(operations, listedBy);
  if (listed.filter((texts) => !texts).length > MAX_FILTERED)
    invalid("invalidFilter", `At most ${MAX_FILTERED} operations may pick members by anything but their value.`);
  await edits.lookUp(listed.flatMap((texts) => texts ?? []));
  for (const [index, operation] of operations.entries()) {
    const texts = listed[index];
    if (texts) await edits.applyListed(operation, texts);
    else await edits.applyFiltered(operation);
  }
  return edits.items();
}
