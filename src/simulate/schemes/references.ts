import { fill, isFixed, matchForm, noValues, type Values } from "../../compile/form.js";
import type { Reference } from "../../compile/policy.js";
import { append, entry } from "../../source/multimap.js";
import type { Instance } from "../occurrence.js";

/** The values that a reference's variables take from an instance, unless its names or repeated variables disagree. */
export function bindReference(reference: Reference, instance: Instance): Values | undefined {
  const values = noValues();
  const forms = reference.arguments;
  for (let i = 0; i < forms.length; i++) {
    const form = forms[i];
    if (form && !matchForm(form, instance.values[i] as string, values)) return undefined;
  }
  return values;
}

/** Lengths are part of the text, so no two lists of values give the same one. */
export function joined(key: string, value: string): string {
  return `${key}${value.length}:${value}`;
}

/** What an instance must have, in the places that a reference does not leave open. */
export function expectedKey(reference: Reference, values: Readonly<Values>): string {
  return reference.arguments.reduce((key, form) => (form ? joined(key, fill(form, values)) : key), "");
}

/** What an instance has in those places. */
export function actualKey(reference: Reference, instance: Instance): string {
  return reference.arguments.reduce((key, form, i) => (form ? joined(key, instance.values[i] as string) : key), "");
}

/** Lists items under the schemes that they refer to. */
export function byScheme<Item>(items: readonly Item[], of: (item: Item) => Reference | undefined): Map<number, Item[]> {
  const lists = new Map<number, Item[]>();
  for (const item of items) {
    const scheme = of(item)?.scheme;
    if (scheme !== undefined) append(lists, scheme, item);
  }
  return lists;
}

/** Beyond this many items on one scheme, they are filed by a name that they have as an argument. */
const FEW = 8;
const NO_ITEMS: readonly never[] = [];

interface Filed<Item> {
  readonly always: Item[];
  /** By the place of an argument, and then by the name in it. */
  readonly byName: Map<number, Map<string, Item[]>>;
}

/** Finds the rules whose reference an instance may fit. */
export class ReferenceIndex<Item> {
  private readonly filed: (Filed<Item> | undefined)[] = [];
  readonly isEmpty: boolean;

  constructor(items: readonly Item[], of: (item: Item) => Reference | undefined) {
    const lists = byScheme(items, of);
    this.isEmpty = lists.size === 0;
    for (const [scheme, list] of lists) {
      const filed: Filed<Item> = { always: [], byName: new Map() };
      while (this.filed.length <= scheme) this.filed.push(undefined);
      this.filed[scheme] = filed;
      for (const item of list) {
        const forms = list.length > FEW ? (of(item) as Reference).arguments : [];
        const place = forms.findIndex((form) => form && isFixed(form) && !form.pattern);
        if (place < 0) filed.always.push(item);
        else
          append(
            entry(filed.byName, place, () => new Map()),
            forms[place]?.literals[0] as string,
            item,
          );
      }
    }
  }

  candidates({ scheme, values }: Instance): readonly Item[] {
    const filed = scheme < this.filed.length ? this.filed[scheme] : undefined;
    if (!filed || filed.byName.size === 0) return filed?.always ?? NO_ITEMS;
    return filed.always.concat(...[...filed.byName].map(([place, lists]) => lists.get(values[place] as string) ?? []));
  }
}
