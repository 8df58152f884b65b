import type { PolicyState } from "../analysis/state/policy-state.js";
import { fill, type Values } from "../compile/form.js";
import { type Obligation, SELF } from "../compile/policy.js";
import { detached } from "../source/detached.js";
import { bindingCategories, Duty, isBound } from "./duty.js";
import { expectedKey } from "./schemes/references.js";

/** An obligation that an event opens, with the values that the event gives it. */
export interface Opening {
  readonly obligation: Obligation;
  readonly values: Values;
}

const NO_FAMILIES: readonly string[] = [];
const NOBODY: readonly string[] = [];

/** The names that an obligation's families take for one binding. */
export function familyNames({ families }: Obligation, values: Readonly<Values>): readonly string[] {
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
