// What `verify` asks of a policy, and whether one state of a simulation breaks it.
import { silencedObligations } from "../analysis/checks/unused-ignore.js";
import { type Counterexample, counterexample } from "../analysis/claims.js";
import { allConflicts, conflictMessage } from "../analysis/conflicts.js";
import { explain, grantReasons } from "../analysis/reasons.js";
import { type Named, shown } from "../compile/name-table.js";
import type { Obligation, Policy } from "../compile/policy.js";
import type { Duty } from "../simulate/duty.js";
import type { Simulation } from "../simulate/simulation.js";
import { type Span, textOf } from "../source/source.js";
import { quoted } from "../source/wording.js";
import type { Claim } from "../syntax/policy/ast.js";
import { spellName } from "../syntax/policy/spelling.js";

export type Property = { readonly name: string; readonly span: Span } & (
  | { readonly kind: "assertion"; readonly claim: Claim }
  | { readonly kind: "conflict" }
  | { readonly kind: "accountability"; readonly obligation: Obligation }
);

export interface Fault extends Counterexample {
  /** What a test would `expect` here, and would not find. */
  readonly expectation: string;
}

/** A conflict takes a ban, and a duty for `anyone` has no holder to permit. */
export function propertiesOf(policy: Policy): { properties: Property[]; silenced: Property[] } {
  const assertions = policy.assertions.map((span): Property => {
    return { kind: "assertion", name: textOf(span.claim).replace(/\s*[\r\n]\s*/g, " "), span, claim: span.claim };
  });
  const effects = [...policy.reactions, ...policy.sanctions].flatMap((rule) => rule.effects);
  const grants = [
    ...policy.grants.runs,
    ...policy.familyGrants,
    ...effects.flatMap((each) => (each.kind === "grant" ? each.grant : [])),
  ];
  const ban = grants.find(({ kind }) => kind === "ban");
  const conflicts: Property[] = ban ? [{ kind: "conflict", name: "no permit meets a ban", span: ban.origin.span }] : [];
  const duties = policy.obligations
    .filter(({ holders }) => holders !== "anyone")
    .map(
      (obligation): Property => ({
        kind: "accountability",
        name: obligation.name,
        span: obligation.statement,
        obligation,
      }),
    );
  const statements = silencedObligations(policy.files);
  const silenced = duties.filter(({ span }) => statements.has(span));
  return { properties: [...assertions, ...conflicts, ...duties.filter((each) => !silenced.includes(each))], silenced };
}

/** How the simulation's present state breaks the property, if it does. */
export function faultIn({ state, duties }: Simulation, property: Property): Fault | undefined {
  if (property.kind === "assertion") {
    const found = counterexample(state, property.claim);
    return found && { ...found, expectation: textOf(property.claim) };
  }
  const can = (...names: readonly [Named, Named, Named]): string => {
    const [who, ...what] = names.map(({ text, pattern }) => spellName(text, pattern));
    return `${who} can ${what.join(" ")}`;
  };
  if (property.kind === "conflict") {
    const [conflict] = allConflicts(state);
    if (!conflict) return undefined;
    const { principal, action, resource, permit, ban } = conflict;
    const reasons = [permit, ban].flatMap((grant) => grantReasons(state, principal, grant, action, resource));
    return {
      message: conflictMessage(state, conflict),
      reasons,
      expectation: can(
        state.principals.names.get(principal),
        state.actions.names.get(action),
        state.resources.names.get(resource),
      ),
    };
  }
  const { obligation } = property;
  const duty = duties
    .all()
    .find((each) => each.obligation === obligation && each.state === "pending" && !each.details?.allowed);
  if (!duty) return undefined;
  const task = taskOf(duty, state.actions.names.name(obligation.action));
  if (duty.holder === undefined)
    return {
      message: `someone must ${task}, and no one who may fulfil the duty is permitted to`,
      reasons: [],
      expectation: `no ${spellName(obligation.name)} pending`,
    };
  const named = { text: duty.resource, pattern: obligation.resource.pattern };
  const resource = state.resources.region(named).own;
  const { decision, because } = explain(state, state.principals.names.locate(duty.holder), obligation.action, resource);
  const why = decision === "deny" ? "is denied that" : "nothing permits it";
  return {
    message: `${quoted(duty.holder)} must ${task}, and ${why}`,
    reasons: because,
    expectation: can({ text: duty.holder, pattern: false }, state.actions.names.get(obligation.action), named),
  };
}

export function taskOf({ resource, obligation }: Duty, action: string): string {
  return `${quoted(action)} ${quoted(shown({ text: resource, pattern: obligation.resource.pattern }))}`;
}
