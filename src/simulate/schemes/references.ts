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

/** The items that refer to one scheme. */
interface SchemeItems<Item> {
  readonly always: Item[];
  /** By the place of an argument, and then by the name in it. */
  readonly byName: Map<number, Map<string, Item[]>>;
}

/** Finds the rules whose reference an instance may fit. */
export class ReferenceIndex<Item> {
  private readonly bySchemeIndex: (SchemeItems<Item> | undefined)[] = [];
  readonly isEmpty: boolean;

  constructor(items: readonly Item[], of: (item: Item) => Reference | undefined) {
    const lists = byScheme(items, of);
    this.isEmpty = lists.size === 0;
    for (const [scheme, list] of lists) {
      const ofScheme: SchemeItems<Item> = { always: [], byName: new Map() };
      while (this.bySchemeIndex.length <= scheme) this.bySchemeIndex.push(undefined);
      this.bySchemeIndex[scheme] = ofScheme;
      for (const item of list) {
        const forms = list.length > FEW ? (of(item) as Reference).arguments : [];
        const place = forms.findIndex((form) => form && isFixed(form) && !form.pattern);
        if (place < 0) ofScheme.always.push(item);
        else
          append(
            entry(ofScheme.byName, place, () => new Map()),
            forms[place]?.literals[0] as string,
            item,
          );
      }
    }
  }

  candidates({ scheme, values }: Instance): readonly Item[] {
    const ofScheme = scheme < this.bySchemeIndex.length ? this.bySchemeIndex[scheme] : undefined;
    if (!ofScheme || ofScheme.byName.size === 0) return ofScheme?.always ?? NO_ITEMS;
    return ofScheme.always.concat(
      ...[...ofScheme.byName].map(([place, lists]) => lists.get(values[place] as string) ?? []),
    );
  }
}
