import type { Journal } from "./journal";
import type { Records } from "./stored";

/** People, groups or folders: the stored rows with the draft's edits laid over them. */
export class Table<Row extends { id: number; deleted: boolean }> {
  readonly edited = new Map<number, Row>();
  /**
   * What references and intents have led to. The rows of a file share these objects, so each is worked out once.
   * Forgotten whenever a row gives up a key, since any of them may then lead elsewhere.
   */
  private readonly found = new Map<object, number>();
  private readonly keys = new Map<string, number | null>();

  constructor(
    private readonly stored: Records<Row>,
    private readonly keysOf: (row: Row) => string[],
    private readonly journal: Journal,
  ) {}

  /** Even a deleted row. */
  any(id: number): Row | null {
    return this.edited.get(id) ?? this.before(id);
  }

  get(id: number): Row | null {
    const row = this.any(id);
    return row && !row.deleted ? row : null;
  }

  /** For an id that another stored row refers to. */
  known(id: number): Row {
    const row = this.any(id);
    if (!row) throw new Error(`Row ${id} is referred to but does not exist.`);
    return row;
  }

  knownAll(ids: number[]): Row[] {
    for (const id of ids) this.prefetch(id);
    return ids.map((id) => this.known(id));
  }

  before(id: number): Row | null {
    return id < 0 ? null : this.stored.byId.get(id);
  }

  byKey(key: string): Row | null {
    const edited = this.keys.get(key);
    const id = edited === undefined ? this.stored.idByKey.get(key) : edited;
    return id === null ? null : this.get(id);
  }

  /** `find` must give the same row again for as long as no key changes hands. */
  once<Asked extends object, Found extends Row | null>(asked: Asked, find: () => Found): Row | Found {
    const id = this.found.get(asked);
    const known = id === undefined ? null : this.get(id);
    if (known) return known;
    const row = find();
    if (row) this.journal.set(this.found, asked, row.id);
    return row;
  }

  prefetch(id: number): void {
    if (id > 0) this.stored.byId.prefetch(id);
  }

  prefetchKey(key: string): void {
    this.stored.idByKey.prefetch(key);
  }

  /** The caller has checked that the row's keys are free. */
  put(row: Row): Row {
    const previous = this.any(row.id);
    const keys = this.keysOf(row);
    for (const key of previous ? this.keysOf(previous) : []) {
      if (keys.includes(key)) continue;
      this.journal.set(this.keys, key, null);
      this.found.clear();
    }
    for (const key of keys) this.journal.set(this.keys, key, row.id);
    this.journal.set(this.edited, row.id, row);
    return row;
  }
}
