import { fill, matchForm, noValues, type Values } from "../../compile/form.js";
import type { Reference } from "../../compile/policy.js";
import { append } from "../../source/multimap.js";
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
