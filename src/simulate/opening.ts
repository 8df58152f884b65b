// Which obligations an event opens, for whom, and the duties that they give.
import type { PolicyState } from "../analysis/state/policy-state.js";
import { type Form, fill, isFixed, type Values } from "../compile/form.js";
import { type Obligation, SELF } from "../compile/policy.js";
import { detached } from "../source/detached.js";
import { append, entry } from "../source/multimap.js";
import { bindingCategories, Duty, isBound } from "./duty.js";
import type { Instance } from "./occurrence.js";
import { expectedKey, ReferenceIndex } from "./schemes/references.js";

/** An obligation that an event opens, with the values that the event gives it. */
export interface Opening {
  readonly obligation: Obligation;
  readonly values: Values;
}

const NO_FAMILIES: readonly string[] = [];
const NOBODY: readonly string[] = [];

/** Up to this many obligations, trying each is faster than asking who the holder is. */
const FEW = 16;

/** Finds the obligations that an instance may open, among thousands that differ in a name or in their category. */
export class Openers {
  private readonly all: ReferenceIndex<Obligation>;
  /** Those on `$self` in some named categories: by scheme, by the place of `$self`, and by category. */
  private readonly onSelf = new Map<number, Map<number, Map<number, Obligation[]>>>();
  private readonly others: ReferenceIndex<Obligation>;

  constructor(private readonly state: PolicyState) {
    const { obligations } = state.policy;
    const others = obligations.filter((obligation) => obligations.length <= FEW || !this.fileByCategory(obligation));
    this.all = new ReferenceIndex(obligations, ({ after }) => after);
    this.others = new ReferenceIndex(others, ({ after }) => after);
  }

  candidates(instance: Instance, membersMayChange: boolean): readonly Obligation[] {
    const { principals, membership, disturbances } = this.state;
    const places = this.onSelf.size > 0 ? this.onSelf.get(instance.scheme) : undefined;
    // A user's rule may have changed whom an obligation binds.
    if (!places || membersMayChange || disturbances > 0) return this.all.candidates(instance);
    const found = new Set(this.others.candidates(instance));
    for (const [place, byCategory] of places) {
      const { obl } = membership.standing(principals.names.locate(instance.values[place] as string));
      for (const category of obl.among(byCategory)) for (const each of byCategory.get(category) ?? []) found.add(each);
    }
    return [...found];
  }

  /** Returns whether it could. One that has a name among its arguments is found sooner by that. */
  private fileByCategory(obligation: Obligation): boolean {
    const { after, families, categories } = obligation;
    const isSelf = (form: Form | undefined): boolean =>
      form?.slots[0] === SELF && form.literals.join("") === "" && form.slots.length === 1;
    const place = after?.arguments.findIndex(isSelf) ?? -1;
    if (!after || place < 0 || families.length > 0 || after.arguments.some((form) => form && isFixed(form)))
      return false;
    const byCategory = entry(
      entry(this.onSelf, after.scheme, () => new Map()),
      place,
      () => new Map(),
    );
    for (const { to } of categories) append(byCategory, to, obligation);
    return true;
  }
}

/** The names that an obligation's families take for one binding. */
function familyNames({ families }: Obligation, values: Readonly<Values>): readonly string[] {
  return families.length === 0 ? NO_FAMILIES : families.map((form) => detached(fill(form, values)));
}

/** The members that an opening concerns: `$self` if it binds that, and otherwise each one that the policy names. */
export function membersFor(state: PolicyState, { obligation, values }: Opening): readonly string[] {
  const { names } = state.principals;
  const families = familyNames(obligation, values);
  if (obligation.holders === "self") {
    const self = values[SELF] as string;
    return isBound(state, names.locate(self), obligation, families) ? [self] : NOBODY;
  }
  const members = state.membership.members(bindingCategories(state, obligation, families), "obl");
  return members.filter((id) => !names.get(id).pattern).map((id) => names.get(id).text);
}

/** A duty for one holder and binding. Its texts are copies, since it may long outlive the input that they came from. */
export function dutyFor(
  obligation: Obligation,
  holder: string | undefined,
  values: Values,
  deadline: number,
  keepsValues: boolean = false,
): Duty {
  const { resource, except, before, holders, variables } = obligation;
  values[SELF] = holder;
  const duty = new Duty(
    obligation,
    holder && detached(holder),
    detached(fill(resource, values)),
    deadline,
    except === undefined ? undefined : detached(values[except] as string),
    holders === "any" ? familyNames(obligation, values) : NO_FAMILIES,
    before ? detached(expectedKey(before, values)) : "",
  );
  if (keepsValues) duty.values = variables.map((_, slot) => values[slot] && detached(values[slot]));
  return duty;
}
