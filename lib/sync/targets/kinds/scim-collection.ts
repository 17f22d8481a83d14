// A SCIM service's users, or its groups, for the length of one run. A filter is trusted only as far as it is seen to work.

import { keyOf } from "@/lib/base/normalize";
import { fail } from "@/lib/sync/outbound/failure";
import { Pages } from "./scim-pages";
import type { Preset } from "./scim-presets";
import { type Operation, Patched, Resource } from "./scim-resource";
import { Declined, declined, equals, escaped, type Query, type Wire } from "./scim-wire";

/** After so many questions about one each, it is quicker to list them all. */
export const FEW = 25;

const FIELDS = ["userName", "displayName", "emails"] as const;
export type Field = (typeof FIELDS)[number];

const valuesOf = (item: Resource, field: Field): string[] =>
  (field === "emails" ? (item.emails ?? []).map(({ value }) => value) : [item[field]]).flatMap((value) => value || []);

const holds = (item: Resource, field: Field, value: string): boolean =>
  valuesOf(item, field).some((held) => keyOf(held) === keyOf(value));

const inOtherCase = (text: string): string =>
  text.replace(/[a-z]/gi, (letter) => (letter < "a" ? letter.toLowerCase() : letter.toUpperCase()));

export class Collection {
  readonly pages: Pages;
  /** The whole list once it is read, with our own writes. `ids` may still have one under a value that it has lost. */
  private listed?: { items: Map<string, Resource>; ids: Map<string, Set<string>> };
  private some?: Resource[];
  private readonly trusted = new Map<Field, boolean>();
  private asked = 0;

  constructor(
    readonly wire: Wire,
    private readonly path: "Users" | "Groups",
    preset: Preset,
  ) {
    this.pages = new Pages(wire, path, preset);
  }

  /** A few of them. It refuses if there is no such collection. */
  async sample(): Promise<Resource[]> {
    if (!this.some?.length) this.some = (await this.pages.first({ count: 10 })).items;
    return this.some;
  }

  async all(): Promise<Map<string, Resource>> {
    if (this.listed) return this.listed.items;
    const items = await this.pages.from(await this.pages.first());
    this.listed = { items: new Map(), ids: new Map() };
    for (const item of items) this.remember(item);
    return this.listed.items;
  }

  /** All that have the value, in any case. `attribute` is what a filter calls the field, or null if none does. */
  async having(field: Field, value: string, attribute: string | null = field): Promise<Resource[]> {
    if (attribute && !this.listed && ++this.asked <= FEW * FIELDS.length) {
      const found = await this.filtered(field, attribute, value);
      // Accounts are told apart by name, but several may share an address, in different cases.
      if (found?.length && field !== "emails") return found;
      if (found && (await this.ignoresCase(field, attribute))) return found;
    }
    const items = await this.all();
    const ids = this.listed?.ids.get(keyOf(value)) ?? [];
    return [...ids].flatMap((id) => items.get(id) ?? []).filter((item) => holds(item, field, value));
  }

  /** Undefined if it is gone. A wrong URL gives 404 too, so the collection itself must answer. */
  async byId(id: string, query?: Query): Promise<Resource | undefined> {
    const item = await this.wire.send({ path: `${this.path}/${escaped(id)}`, query }, Resource).catch(declined);
    if (!(item instanceof Declined))
      return keyOf(item.id) === keyOf(id) ? item : fail(`${this.wire.host} was asked for one id, and sent another.`);
    if (![404, 410].includes(item.status)) throw item;
    if (!this.listed) await this.sample();
    return undefined;
  }

  async create(attributes: Omit<Resource, "id">): Promise<string> {
    const body = { schemas: [`urn:ietf:params:scim:schemas:core:2.0:${this.path.slice(0, -1)}`], ...attributes };
    const made = await this.written(this.wire.send({ method: "POST", path: this.path, body }, Resource));
    this.remember({ ...attributes, ...made });
    return made.id;
  }

  /**
   * `becomes` is what the operations make of it, apart from members. No `excludedAttributes` is sent, since SCIMMY then
   * saves the group without its members.
   */
  async patch(id: string, Operations: Operation[], becomes?: Partial<Resource>): Promise<Patched> {
    const body = { schemas: ["urn:ietf:params:scim:api:messages:2.0:PatchOp"], Operations };
    const sending = this.wire.send({ method: "PATCH", path: `${this.path}/${escaped(id)}`, body }, Patched);
    if (!becomes) return sending;
    const patched = await this.written(sending);
    const before = this.listed?.items.get(id);
    if (before) this.remember({ ...before, ...becomes, ...patched });
    return patched;
  }

  /** A write that fails may have been done, or have met with something that the list lacks. */
  private written<T>(sending: Promise<T>): Promise<T> {
    return sending.catch((error: unknown) => {
      if (!(error instanceof Declined && error.status < 500 && !error.isDuplicate)) this.listed = undefined;
      throw error;
    });
  }

  private remember(item: Resource): void {
    if (!this.listed) return;
    const { items, ids } = this.listed;
    items.set(item.id, item);
    for (const key of FIELDS.flatMap((field) => valuesOf(item, field)).map(keyOf))
      ids.set(key, (ids.get(key) ?? new Set<string>()).add(item.id));
  }

  /** Undefined where the filter is refused, or brings what was not asked for. */
  private async filtered(field: Field, attribute: string, value: string): Promise<Resource[] | undefined> {
    const filter = equals(attribute, value);
    const first = await this.pages.first({ filter }).catch(declined);
    const matches = (items: Resource[]): boolean => items.every((item) => holds(item, field, value));
    if (first instanceof Declined || !matches(first.items)) return undefined;
    const items = await this.pages.from(first, filter);
    return matches(items) ? items : undefined;
  }

  /** To find nothing proves nothing, unless the filter finds one that is known to be there, in another case. */
  private async ignoresCase(field: Field, attribute: string): Promise<boolean> {
    if (!this.trusted.has(field)) {
      const values = (await this.sample()).flatMap((item) => valuesOf(item, field));
      const known = values.find((value) => inOtherCase(value) !== value);
      const found = known ? await this.filtered(field, attribute, inOtherCase(known)) : undefined;
      this.trusted.set(field, !!found?.some((item) => valuesOf(item, field).includes(known ?? "")));
    }
    return !!this.trusted.get(field);
  }
}
