// A SCIM list, read whole or not at all, however the service pages it.

import { showNumber } from "@/lib/base/words";
import { fail } from "@/lib/sync/outbound/failure";
import { Throttled } from "@/lib/sync/targets/kind";
import type { Preset } from "./scim-presets";
import { Page, type Resource } from "./scim-resource";
import { Declined, declined, type Query, type Wire } from "./scim-wire";

const MOST_WAITS = 5;
const LONGEST_WAIT_MS = 60_000;

/**
 * Ways to ask for a first page, of which each is tried if the one before is refused. A cursor is offered unasked, since
 * without one AWS sends 100 as if that were all.
 */
function openings(path: string, { paging }: Preset): Query[] {
  const lean = { excludedAttributes: path === "Groups" ? "members" : undefined };
  if (!paging)
    return [
      { count: 1000, cursor: "", ...lean },
      { count: 100, cursor: "" },
      { count: 100, startIndex: 1 },
    ];
  const plain = { count: paging.size, ...(paging.by === "cursor" ? { cursor: "" } : { startIndex: 1 }) };
  return lean.excludedAttributes ? [{ ...plain, ...lean }, plain] : [plain];
}

export class Pages {
  private openings: Query[];

  constructor(
    private readonly wire: Wire,
    private readonly path: string,
    private readonly preset: Preset,
  ) {
    this.openings = openings(path, preset);
  }

  /** `more` may have a filter, or a smaller count. */
  async first(more: Query = {}): Promise<Page> {
    const { wire, path } = this;
    for (let tried = 0; ; tried++) {
      const page = await wire.send({ path, query: { ...this.openings[tried], ...more } }, Page).catch(declined);
      if (!(page instanceof Declined)) {
        if (!more.count) this.openings = this.openings.slice(tried);
        return page;
      }
      if (page.status === 404 && !more.filter) fail(`${page.message} There is no /${path} there, so check the URL.`);
      const mayBeTheAsking = [400, 422, 501].includes(page.status) && !page.words.includes("invalidFilter");
      if (!mayBeTheAsking || tried === this.openings.length - 1) throw page;
    }
  }

  /** All of the list that begins with this page. */
  async from(first: Page, filter?: string): Promise<Resource[]> {
    const partial = (why: string): never =>
      fail(`${this.wire.host} ${why}, so its list of ${this.path.toLowerCase()} cannot be read whole.`);
    const { byCursor, hasTotal } = await this.mannerOf(first, filter);
    const found = new Map<string, Resource>();
    const cursors = new Set<string>();
    let [page, read, total] = [first, 0, 0];
    for (;;) {
      const before = found.size;
      for (const item of page.items) found.set(item.id, item);
      read += page.items.length;
      if (page.items.length > 0 && found.size === before) partial("sent the same page twice");
      if (page.cursor && cursors.has(page.cursor)) partial("sent the same cursor twice");
      if (hasTotal && page.total !== undefined) {
        // The rest has moved up, and one of them has been passed over.
        if (!byCursor && page.total < total) partial("lost an entry between two pages");
        total = Math.max(total, page.total);
      }
      if (byCursor ? !page.cursor : page.items.length === 0 || (hasTotal && read >= total)) break;
      if (page.cursor) cursors.add(page.cursor);
      const place = byCursor
        ? { cursor: page.cursor, startIndex: undefined }
        : { cursor: undefined, startIndex: read + 1 };
      page = await this.later({ ...this.openings[0], filter, ...place });
    }
    if (found.size < total) partial(`sent ${showNumber(found.size)} of ${showNumber(total)}`);
    return [...found.values()];
  }

  /**
   * A first page that looks like the only one may not be: some services give no total, and some count just that page.
   * A page of one shows which they do.
   */
  private async mannerOf(first: Page, filter?: string): Promise<{ byCursor: boolean; hasTotal: boolean }> {
    const { items, total, cursor } = first;
    const hasTotal = total !== undefined && total >= items.length;
    if (cursor || this.preset.paging?.by === "cursor")
      return { byCursor: true, hasTotal: hasTotal && total > items.length };
    if (items.length < 2 || (hasTotal && total > items.length)) return { byCursor: false, hasTotal: true };
    const one = await this.later({ ...this.openings[0], filter, count: 1 });
    return { byCursor: !!one.cursor, hasTotal: hasTotal && one.total !== 1 };
  }

  /** It waits when told to, since a long list that began again each time would never end. */
  private async later(query: Query): Promise<Page> {
    for (let waits = 0; ; waits++) {
      try {
        return await this.wire.send({ path: this.path, query }, Page);
      } catch (error) {
        if (!(error instanceof Throttled) || error.waitMs > LONGEST_WAIT_MS || waits === MOST_WAITS) throw error;
        await this.wire.wait(error.waitMs);
      }
    }
  }
}
