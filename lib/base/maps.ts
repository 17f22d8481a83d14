/** The map's value for this key, which is made and added first if there is none. */
export function entry<Key, Value>(map: Map<Key, Value>, key: Key, make: () => NoInfer<Value>): Value {
  let value = map.get(key);
  if (value === undefined) {
    value = make();
    map.set(key, value);
  }
  return value;
}

/** `Map.groupBy`, which Node 20 lacks. */
export function listsBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const lists = new Map<Key, Item[]>();
  for (const item of items) entry(lists, keyOf(item), () => []).push(item);
  return lists;
}

export function pick<Row>(row: Row, fields: readonly (keyof Row)[]): Partial<Row> {
  const part: Partial<Row> = {};
  for (const field of fields) part[field] = row[field];
  return part;
}
