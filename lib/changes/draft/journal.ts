/** The way back from the edits of one item, so that an item refused halfway leaves no trace in the draft. */
export class Journal {
  private steps: (() => void)[] = [];

  set<Key, Value>(map: Map<Key, Value>, key: Key, value: Value): void {
    const previous = map.get(key);
    this.steps.push(previous === undefined ? () => map.delete(key) : () => map.set(key, previous));
    map.set(key, value);
  }

  push<Value>(list: Value[], value: Value): void {
    this.steps.push(() => list.pop());
    list.push(value);
  }

  commit(): void {
    if (this.steps.length > 0) this.steps = [];
  }

  rollBack(): void {
    for (const step of this.steps.reverse()) step();
    this.steps = [];
  }
}
