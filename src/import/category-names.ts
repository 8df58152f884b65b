import { nfc } from "../source/normal-form.js";
import { spellName } from "../syntax/policy/spelling.js";

/** Gives out the names of categories, so that two that merely look alike never become one. */
export class CategoryNames {
  private readonly given = new Map<string, string>();
  private readonly taken = new Set<string>();

  /** The spelled name for whatever `key` identifies: `wanted`, with a number after it if that is taken. */
  name(key: string, wanted: string): string {
    let name = this.given.get(key);
    if (name !== undefined) return name;
    name = spellName(nfc(wanted));
    for (let number = 2; this.taken.has(name); number++) name = spellName(nfc(`${wanted}-${number}`));
    this.given.set(key, name);
    this.taken.add(name);
    return name;
  }
}
