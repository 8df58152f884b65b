// Turns the words of a question into entities, and says what is doubtful about them.
import { labelOf, type NameTable, NONE } from "../compile/name-table.js";
import type { EntityKind } from "../compile/policy.js";
import { CbacoError } from "../source/error.js";
import { nfc } from "../source/normal-form.js";
import { nearest } from "../source/suggest.js";
import { listed, quoted } from "../source/wording.js";
import type { Region } from "./state/entities.js";
import { categoryInUse } from "./state/families.js";
import type { PolicyState } from "./state/policy-state.js";

/** What a name in a question stands for. A final `*` makes a pattern, and a final `\*` is a star in a name. */
export function askedRegion(state: PolicyState, kind: Exclude<EntityKind, "category">, word: string): Region {
  const entities = state.entities(kind);
  const text = nfc(word);
  const isPlain = entities.names.find(text) !== NONE && entities.names.find(text.slice(0, -1), true) === NONE;
  // A backslash may also end a pattern's prefix, as in `C:\data\*`.
  const named =
    text.endsWith("\\*") && entities.names.find(text.slice(0, -1), true) === NONE
      ? { text: `${text.slice(0, -2)}*`, pattern: false }
      : text.endsWith("*") && !isPlain
        ? { text: text.slice(0, -1), pattern: true }
        : { text, pattern: false };
  const region = entities.region(named);
  if (region.own === NONE && region.roots.length === 0) throw unknown(state, kind, text);
  return region;
}

/** A family's category that is not in use yet is a fair question too, so it is put in use. */
export function askedCategory(state: PolicyState, word: string): number {
  const [family] = state.policy.families;
  const category = family ? categoryInUse(state, nfc(word), family.origin) : state.categories.find(nfc(word));
  if (category === NONE) throw unknown(state, "category", word);
  return category;
}

/** A doubt about a name that only a pattern in some statement covers, or about a pattern of principals who differ. */
export function doubtAbout(
  state: PolicyState,
  kind: Exclude<EntityKind, "category">,
  { named, own, roots }: Region,
): string | undefined {
  const table = state.names(kind);
  if (kind === "principal" && named.pattern) return doubtAboutPattern(state, { named, own, roots });
  if (roots.length > 0 || table.declares(named)) return undefined;
  const meant = nearest(
    named.text,
    namesIn(table).filter((name) => name !== table.name(own)),
  );
  const covered = `${kind} ${quoted(named.text)} is not declared, and only ${quoted(table.label(own))} covers it`;
  return meant ? `${covered}; did you mean ${quoted(meant)}?` : covered;
}

function doubtAboutPattern({ principals, membership }: PolicyState, region: Region): string | undefined {
  const { direct } = membership.standing(region.own);
  const others = principals.within(region).filter((id) => {
    const own = membership.standing(id).direct;
    return own.size !== direct.size || [...own.keys()].some((category) => !direct.has(category));
  });
  if (others.length === 0) return undefined;
  const names = listed(
    others.slice(0, 3).map((id) => quoted(principals.names.label(id))),
    3,
    others.length,
  );
  return `the answer for ${quoted(labelOf(region.named))} may not hold for ${names}, whose categories differ`;
}

function namesIn(table: NameTable): string[] {
  return table.ids().map((id) => table.name(id));
}

function unknown(state: PolicyState, kind: EntityKind, text: string): CbacoError {
  const names = namesIn(state.names(kind));
  const meant = nearestPattern(text, names) ?? nearest(text, names);
  const other = (["principal", "category", "action", "resource"] as const).find(
    (each) => state.names(each).find(text) !== NONE,
  );
  const known = names.length === 0 ? "it has none" : `it has ${listed(names.slice(0, 8).map(quoted), 8, names.length)}`;
  const hint = other
    ? `it has that ${other}, but a name of another kind goes here`
    : meant
      ? `did you mean ${quoted(meant)}?`
      : known;
  return new CbacoError(`the policy has no ${kind} ${quoted(text)}`, { hint });
}

/** `recrod/7` is a slip for a name under `record/*`. */
function nearestPattern(text: string, names: readonly string[]): string | undefined {
  for (const prefix of names.filter((name) => name.endsWith("*")).map((name) => name.slice(0, -1))) {
    if (prefix.length > 2 && nearest(text.slice(0, prefix.length), [prefix])) return prefix + text.slice(prefix.length);
  }
  return undefined;
}
