// Finds the few templates, among thousands, that a name may fit, by the text before each one's first hole.
import { listsBy } from "../source/multimap.js";
import type { Form } from "./form.js";
import { PrefixTree } from "./prefix-tree.js";

/** Up to this many templates, trying each is faster than an index. */
const FEW = 4;

export class TemplateIndex<Item> {
  private readonly starts = new PrefixTree();
  /** For each start, the places of its items. */
  private readonly lists: number[][] = [];

  constructor(
    private readonly items: readonly Item[],
    formOf: (item: Item) => Form,
  ) {
    for (const [start, places] of listsBy(items.keys(), (at) => formOf(items[at] as Item).literals[0] as string)) {
      this.starts.set(start, this.lists.push(places) - 1);
    }
  }

  /** In the order given. */
  candidates(name: string): readonly Item[] {
    if (this.items.length <= FEW) return this.items;
    const found: number[] = [];
    this.starts.longest(name, found);
    const places = found.flatMap((list) => this.lists[list] ?? []);
    return places.sort((a, b) => a - b).map((at) => this.items[at] as Item);
  }
}
