/** The way back from the edits of one item, so that an item refused halfway leaves no trace in the draft. */
export class Journal {
  /** Triples of a map, a key and its former value, kept flat because there are millions of them in a large plan. */
  private readonly entries: unknown[] = [];
  private readonly lists: unknown[][] = [];

  set<Key, Value>(map: Map<Key, Value>, key: Key, value: Value): void {
    this.entries.push(map, key, map.get(key));
    map.set(key, value);
  }

  push<Value>(list: Value[], value: Value): void {
    this.lists.push(list);
    list.push(value);
  }

  commit(): void {
    while (this.entries.length > 0) this.entries.pop();
    while (this.lists.length > 0) this.lists.pop();
  }

  rollBack(): void {
    while (this.entries.length > 0) {
      const [map, key, former] = this.entries.splice(-3) as [Map<unknown, unknown>, unknown, unknown];
      if (former === undefined) map.delete(key);
      else map.set(key, former);
    }
    while (this.lists.length > 0) this.lists.pop()?.pop();
  }
}
