// Keeps the store's table of policy changes in step with a `PolicyState`, and makes such a state again from the table.
// There is one row for each fact that differs from the policy as written, however often it has changed.
import type { Edit } from "../../analysis/state/changes.js";
import { applyFamilies, categoryInUse } from "../../analysis/state/families.js";
import { PolicyState } from "../../analysis/state/policy-state.js";
import { type Named, NONE } from "../../compile/name-table.js";
import type { EntityKind, Origin, Policy } from "../../compile/policy.js";
import type { Value } from "../../source/event.js";
import type { Span } from "../../source/source.js";
import type { SharedState } from "../shared-state.js";
import type { Store } from "./store.js";

export interface PolicyChange {
  readonly order: number;
  readonly fact: Edit["fact"];
  /** The kind of entity or grant, the basis of an assignment, the order of an inclusion, or the attribute's name. */
  readonly detail: string;
  /** Each starts with `*` for a pattern and with `=` for a name. */
  readonly names: readonly string[];
  readonly present: boolean;
  /** Whether it was present before any event. */
  readonly stated: boolean;
  /** An attribute's value, or for an assignment whether it is for a pattern alone. */
  readonly value?: Value;
  readonly span?: Span;
  readonly event?: number;
}

type NameKind = EntityKind | "obligation";

/** What a fact's names are names of. */
function kindsOf({ fact, detail }: Pick<Edit, "fact" | "detail">): readonly NameKind[] {
  switch (fact) {
    case "entity":
      return [detail as EntityKind];
    case "group":
      return [detail as EntityKind, detail as EntityKind];
    default:
      return FIXED_KINDS[fact];
  }
}

const FIXED_KINDS = {
  assignment: ["principal", "category"],
  attribute: ["principal"],
  grant: ["category", "action", "resource"],
  inclusion: ["category", "category"],
  obliged: ["obligation", "category"],
} as const;

export function savedName(state: PolicyState, kind: NameKind, id: number): string {
  if (kind === "obligation") return `=${state.policy.obligations[id]?.name}`;
  const { text, pattern } = state.names(kind).get(id);
  return `${pattern ? "*" : "="}${text}`;
}

/** `NONE` if the state has no such name. */
export function idOfSavedName(state: PolicyState, kind: NameKind, name: string): number {
  const { text, pattern } = named(name);
  if (kind === "obligation") return state.policy.obligations.findIndex((each) => each.name === text);
  return state.names(kind).find(text, pattern);
}

function named(name: string): Named {
  return { text: name.slice(1), pattern: name[0] === "*" };
}

/**
 * The policy with the store's changes made.
 * @param records Whatever changes in it afterwards is written to the store.
 */
export function stateFrom(policy: Policy, store: Store, records: boolean, shared?: SharedState): PolicyState {
  const state = shared?.take() ?? new PolicyState(policy);
  if (store.policyChanges.size > 0) restore(state, [...store.policyChanges.rows()]);
  state.onEdit = (edit) => {
    shared?.note(edit);
    if (records) record(store, state, edit);
  };
  return state;
}

function record({ policyChanges, progress }: Store, state: PolicyState, edit: Edit): void {
  const { fact, detail, ids, present, value, origin } = edit;
  const names = kindsOf(edit).map((kind, at) => savedName(state, kind, ids[at] as number));
  const key = JSON.stringify([fact, detail, ...names]);
  const stated = policyChanges.get(key)?.stated ?? edit.wasPresent ?? !present;
  // A family gives its facts again whenever its category is put in use.
  if (edit.byFamily || (!present && !stated)) {
    policyChanges.delete(key);
    return;
  }
  const order = progress.nextOrder++;
  policyChanges.set(key, {
    order,
    fact,
    detail,
    names,
    present,
    stated,
    value,
    span: origin?.span,
    event: origin?.event,
  });
}

/** Names are added first and removed last, so that every edge finds its ends. */
function restore(state: PolicyState, changes: PolicyChange[]): void {
  const stage = ({ fact, present }: PolicyChange): number => (fact !== "entity" ? 1 : present ? 0 : 2);
  changes.sort((a, b) => stage(a) - stage(b) || a.order - b.order);
  const withAttributes = new Map<number, number | undefined>();
  for (const change of changes) {
    const ids = kindsOf(change).map((kind, at) => entityFor(state, change, kind, change.names[at] as string));
    if (ids.includes(NONE)) continue;
    apply(state, change, ids as [number, number, number]);
    if (change.fact === "attribute" || change.detail === "when") withAttributes.set(ids[0] as number, change.event);
  }
  for (const [principal, event] of withAttributes) {
    if (state.principals.names.has(principal)) state.attributes.derive(principal, event);
  }
}

/** Makes the entity if the change needs it, since an edit to the policy may have removed its declaration. */
function entityFor(state: PolicyState, change: PolicyChange, kind: NameKind, name: string): number {
  const known = idOfSavedName(state, kind, name);
  const { span, event } = change;
  if (known !== NONE || !change.present || !span || kind === "obligation") return known;
  if (kind !== "category") return state.entity(kind, named(name), span, event);
  if (change.fact !== "entity") return categoryInUse(state, named(name).text, { span, event });
  const category = state.addCategory(named(name).text, span, event);
  applyFamilies(state, category, event);
  return category;
}

function apply(state: PolicyState, change: PolicyChange, [from, to, resource]: [number, number, number]): void {
  const { detail, present, value } = change;
  const origin = { span: change.span, event: change.event } as Origin;
  switch (change.fact) {
    case "entity":
      if (!present) state.removeEntity(detail as EntityKind, from);
      break;
    case "assignment": {
      const basis = detail as "own" | "when";
      state.unassign(from, to, basis);
      if (present) state.assign({ from, to, origin, alone: value as boolean | undefined }, basis);
      break;
    }
    case "attribute":
      state.attributes.store(from, detail, value);
      break;
    case "grant": {
      const kind = detail as "permit" | "ban" | "forbid";
      state.revoke(kind, from, to, resource);
      if (present) state.grant({ kind, category: from, action: to, resource, origin, item: -1 });
      break;
    }
    case "inclusion":
      state.setInclusion(detail as "auth" | "obl", { from, to, origin }, present);
      break;
    case "group":
      state.setGroup(detail as "action" | "resource", { from, to, origin }, present);
      break;
    case "obliged":
      state.setObliged(detail as "named" | "family", { from, to, origin }, present);
      break;
  }
}
