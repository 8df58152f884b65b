/** The value under `key`, which is made on first use. */
export function entry<Key, Value>(map: Map<Key, Value>, key: Key, make: () => NoInfer<Value>): Value {
  let value = map.get(key);
  if (value === undefined) {
    value = make();
    map.set(key, value);
  }
  return value;
}

export function setAt<Key, Item>(map: Map<Key, Set<Item>>, key: Key): Set<Item> {
  return entry(map, key, () => new Set());
}

/** Gathers the keys that have the same items, in whatever order. No item may hold a line end. */
export function alike(map: ReadonlyMap<string, ReadonlySet<string>>): { keys: string[]; items: string[] }[] {
  const groups = new Map<string, { keys: string[]; items: string[] }>();
  for (const [key, items] of map) {
    entry(groups, [...items].sort().join("\n"), () => ({ keys: [], items: [...items] })).keys.push(key);
  }
  return [...groups.values()];
}

/** Adds an item to its key's list, and gives the list's length. */
export function append<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): number {
  const length = lists.get(key)?.push(item);
  if (length === undefined) lists.set(key, [item]);
  return length ?? 1;
}

export function listsBy<Key, Item>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const lists = new Map<Key, Item[]>();
  for (const item of items) append(lists, keyOf(item), item);
  return lists;
}
