import { spellName } from "../syntax/policy/spelling.js";

/** Gives out the names of categories, so that two that merely look alike never become one. */
export class CategoryNames {
  private readonly given = new Map<string, string>();
  /** For each name given, the last number that was put after it. */
  private readonly taken = new Map<string, number>();

  /** The spelled name for whatever `key` identifies: `wanted`, with a number after it if that is taken. */
  name(key: string, wanted: string): string {
    let name = this.given.get(key);
    if (name !== undefined) return name;
    const plain = spellName(wanted);
    let number = this.taken.get(plain) ?? 1;
    for (name = plain; this.taken.has(name); ) name = spellName(`${wanted}-${++number}`);
    this.given.set(key, name);
    this.taken.set(name, 1).set(plain, number);
    return name;
  }
}
