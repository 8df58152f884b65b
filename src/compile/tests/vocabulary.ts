// What names a test may use, and which one a slip was meant to be.
import { entry } from "../../source/multimap.js";
import { nearest } from "../../source/suggest.js";
import type { Name } from "../../syntax/policy/ast.js";
import { type Form, isFixed } from "../form.js";
import { NONE } from "../name-table.js";
import type { EntityKind, GrantForm, Policy } from "../policy.js";

/** A suggestion costs a pass over all names. */
const MOST_SUGGESTIONS = 200;

/** The names that a policy has, and the forms of those that it may meet or make later. */
export class Vocabulary {
  /** The forms with which effects and families make entities. */
  readonly made: Record<EntityKind, Form[]> = { principal: [], category: [], action: [], resource: [] };
  /** The forms that schemes and duties accept in an event; `undefined` is `_`. */
  readonly accepted: Record<"action" | "resource", (Form | undefined)[]> = { action: [], resource: [] };
  /** A user's rule may make anything. */
  readonly isOpen: boolean;
  private readonly suggestions = new Map<string, string | undefined>();

  constructor(private readonly policy: Policy) {
    const effects = [...policy.reactions, ...policy.sanctions].flatMap((reaction) => reaction.effects);
    const make = (kind: EntityKind, form: Form): unknown => isFixed(form) || this.made[kind].push(form);
    const grant = ({ action, resource }: GrantForm): void => {
      make("action", action);
      make("resource", resource);
    };
    for (const { form } of policy.families) make("category", form);
    policy.familyGrants.forEach(grant);
    for (const effect of effects) {
      if (effect.kind === "assign" || effect.kind === "set") make("principal", effect.who);
      if (effect.kind === "grant") grant(effect.grant);
    }
    for (const pattern of policy.schemes.flatMap((scheme) => scheme.pattern ?? [])) {
      for (const kind of ["action", "resource"] as const) {
        const place = pattern[kind];
        if (!place || "form" in place) this.accepted[kind].push(place?.form);
      }
    }
    for (const { resource } of policy.obligations) this.accepted.resource.push(resource);
    this.isOpen = effects.some(({ kind }) => kind === "run");
  }

  /** Whether the policy has the name, a pattern above it or, for a pattern, anything under it. */
  has(kind: EntityKind, name: Name): boolean {
    const table = this.policy.names[kind];
    if (table.find(name.text, name.pattern) !== NONE || table.declares(name)) return true;
    if (name.pattern && table.under(name.text).length > 0) return true;
    const above = table.closestPattern(name.text);
    // A `"*"` in some statement covers every slip too.
    return above !== NONE && (table.get(above).text !== "" || this.meant(kind, name) === undefined);
  }

  /** What a name is likely a slip for: another name, or itself with the prefix of a pattern mended. */
  meant(kind: EntityKind, { text }: Name): string | undefined {
    const key = `${kind} ${text}`;
    if (this.suggestions.size >= MOST_SUGGESTIONS || this.suggestions.has(key)) return this.suggestions.get(key);
    return entry(this.suggestions, key, () => {
      const table = this.policy.names[kind];
      const entities = table.ids().map((id) => table.get(id));
      const names = entities.flatMap((entity) => (entity.pattern ? [] : entity.text));
      const prefixes = entities.flatMap((entity) => (entity.pattern ? entity.text : []));
      return nearest(text, names) ?? withPrefixMended(text, prefixes);
    });
  }
}

function withPrefixMended(text: string, prefixes: readonly string[]): string | undefined {
  for (const prefix of prefixes.filter(({ length }) => length > 2)) {
    const end = text.indexOf(prefix.slice(-1), prefix.length - 2) + 1;
    if (end > 0 && nearest(text.slice(0, end), [prefix])) return prefix + text.slice(end);
  }
  return undefined;
}
