import { fill, type Values } from "../../compile/form.js";
import type { Link, Origin, When } from "../../compile/policy.js";
import type { Value } from "../../source/event.js";
import { checkMemory } from "../../source/memory.js";
import { satisfies } from "../condition.js";
import { categoryInUse } from "./families.js";
import type { PolicyState } from "./policy-state.js";
import { WhenIndex } from "./when-index.js";

const NO_MEMBERS = (): boolean => false;

/** The principals' attributes, and the assignments that `when` derives from them. */
export class Attributes {
  private readonly values = new Map<number, Map<string, Value>>();
  private readonly index: WhenIndex;
  /** Those that hold with no attribute at all, through `not`. */
  private readonly vacuous: ReadonlySet<When>;

  constructor(private readonly state: PolicyState) {
    const { whens, attributes } = state.policy;
    for (const { principal, name, value } of attributes) this.store(principal, name, value);
    this.vacuous = new Set(whens.filter((when) => satisfies(when.condition, [], [], NO_MEMBERS) === true));
    this.index = new WhenIndex(whens, this.vacuous);
  }

  of(principal: number): ReadonlyMap<string, Value> {
    return this.values.get(principal) ?? new Map();
  }

  /** `undefined` removes the attribute. */
  set(principal: number, name: string, value: Value | undefined, origin: Origin): void {
    const was = this.of(principal).get(name);
    const [wasPresent, present] = [was !== undefined, value !== undefined];
    this.store(principal, name, value);
    this.state.onEdit?.({ fact: "attribute", detail: name, ids: [principal], present, wasPresent, value, was, origin });
    if (this.index.reads(name)) this.derive(principal, origin.event);
  }

  /** For a principal that is removed. */
  clear(principal: number): void {
    for (const name of this.of(principal).keys()) {
      this.state.onEdit?.({ fact: "attribute", detail: name, ids: [principal], present: false });
    }
    this.values.delete(principal);
  }

  /** Brings a principal's `when` assignments in line with its attributes. */
  derive(principal: number, event: number | undefined): void {
    const { state } = this;
    const own = this.values.get(principal);
    const { pattern } = state.principals.names.get(principal);
    const due = new Map<number, Link>();
    for (const when of this.index.candidates(own)) {
      const { category, condition, attributes, origin: stated } = when;
      const values: Values = [];
      const known = attributes.map((name) => own?.get(name));
      if (satisfies(condition, known, values, NO_MEMBERS) !== true) continue;
      const origin = { span: stated.span, event };
      const to = categoryInUse(state, fill(category, values), origin);
      // What a pattern lacks, a principal under it may have, and that one is judged for itself.
      const alone = pattern && this.vacuous.has(when);
      if (to >= 0 && due.get(to)?.alone !== false) due.set(to, { from: principal, to, origin, alone });
    }
    for (const link of due.values()) {
      if (state.membership.link(principal, link.to, "when")?.alone !== link.alone)
        state.unassign(principal, link.to, "when");
      state.assign(link, "when");
    }
    for (const { to } of state.membership.linksOf(principal, "when")) {
      if (!due.has(to)) state.unassign(principal, to, "when");
    }
  }

  /** Changes the value alone, and leaves the assignments to a later `derive`. */
  store(principal: number, name: string, value: Value | undefined): void {
    checkMemory("the principals' attributes");
    const own = this.values.get(principal) ?? new Map<string, Value>();
    this.values.set(principal, own);
    if (value === undefined) own.delete(name);
    else own.set(name, value);
  }
}
