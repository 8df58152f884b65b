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
