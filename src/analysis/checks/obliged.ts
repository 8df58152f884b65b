// `obliged-but-denied` and `obliged-but-not-permitted`: a duty that its holder may not do.
import { fill, isFixed } from "../../compile/form.js";
import { shown } from "../../compile/name-table.js";
import type { Obligation } from "../../compile/policy.js";
import type { Diagnostic, Related } from "../../source/diagnostic.js";
import { counted, quoted } from "../../source/wording.js";
import { obligedCategories } from "../listing.js";
import { explain, memberReasons } from "../reasons.js";
import { FuturePermits } from "./obliged/future-permits.js";
import { bindingsOf, type Holders, Tasks } from "./obliged/holders.js";
import { Joiners, type StuckJoiner } from "./obliged/joiners.js";
import type { Task } from "./obliged/task.js";
import type { CheckContext } from "./support/context.js";
import { withoutRepeats } from "./support/evidence.js";
import { isVariable } from "./support/forms.js";

/** At most one of each for an obligation. */
export function obliged(context: CheckContext): Diagnostic[] {
  const tasks = new Tasks(context);
  const future = new FuturePermits(context);
  const joiners = Joiners.of(context);
  return context.policy.obligations.flatMap((obligation) => {
    const denied: Holders[][] = [];
    const unpermitted: Holders[][] = [];
    for (const binding of bindingsOf(context, obligation)) {
      const all = tasks.holdersOf(obligation, binding);
      const outlooks = all.map(({ principals, task }) => task.outlook(principals[0] as number));
      const refused = all.filter((_, at) => outlooks[at] === "deny");
      const undetermined = all.filter((_, at) => outlooks[at] === "undetermined");
      const stuck = undetermined.map((holders) => future.without(holders));
      if (obligation.holders !== "any") {
        denied.push(refused);
        unpermitted.push(stuck.filter(({ principals }) => principals.length > 0));
      } else if (refused.length === all.length) denied.push(refused);
      else if (!outlooks.includes("grant") && headCount(stuck) === headCount(undetermined)) unpermitted.push(stuck);
    }
    const stuck = joiners?.stuckUnder(obligation) ?? [];
    return [true, false].flatMap((isDenied) => {
      const found = finding(context, obligation, (isDenied ? denied : unpermitted).flat(), isDenied);
      const joiner = stuck.find((each) => each.denied === isDenied);
      return found.length === 0 && joiners && joiner ? joinerFinding(joiners.trial, obligation, joiner) : found;
    });
  });
}

/** A cohort may be there several times, once for each category of a family. */
function headCount(all: readonly Holders[]): number {
  const sizes = new Map(all.map(({ principals }) => [principals[0], principals.length]));
  return [...sizes.values()].reduce((sum, size) => sum + size, 0);
}

function finding(
  context: CheckContext,
  obligation: Obligation,
  all: readonly Holders[],
  denied: boolean,
): Diagnostic[] {
  const { state, evidence } = context;
  const [{ principals: [holder] = [], task } = {}] = all;
  if (holder === undefined || !task) return [];
  const standing = state.membership.standing(holder);
  const category = obligedCategories(state, obligation).find((each) => standing.obl.has(each)) as number;
  const related = evidence.of(() => memberReasons(state, holder, category, "obl"));
  const denial = denied
    ? evidence.of(() => explain(state, holder, task.action, task.target.broadest[0] as number).because)
    : [];
  const who = quoted(state.principals.names.label(holder));
  const others = headCount(all) - 1;
  const what = `${quoted(state.actions.names.label(task.action))} ${quoted(resourceOf(obligation, task))}`;
  const more = others > 0 ? ` (and ${counted(others, "other holder")})` : "";
  const claim =
    obligation.holders === "any"
      ? `needs someone to ${what}, but ${denied ? "every member is denied" : "no member is permitted"} that`
      : `obliges ${who}${more} to ${what}, which ${denied ? "is denied" : "nothing permits"}`;
  return [worded(obligation, claim, denied, related.concat(denial), state.categories.name(category))];
}

function joinerFinding({ state, evidence }: CheckContext, obligation: Obligation, joiner: StuckJoiner): Diagnostic {
  const { denied, principal, task, span } = joiner;
  const category = state.categories.name(joiner.category);
  const what = `${quoted(state.actions.names.label(task.action))} ${quoted(resourceOf(obligation, task))}`;
  const claim = `obliges whoever joins ${quoted(category)} to ${what}, which ${denied ? "is denied" : "nothing permits"}`;
  // The first reason is the made-up assignment.
  const denial = denied
    ? evidence.of(() => explain(state, principal, task.action, task.target.broadest[0] as number).because.slice(1))
    : [];
  return worded(obligation, claim, denied, [{ span, message: "events fill it here" }, ...denial], category);
}

function worded(
  obligation: Obligation,
  claim: string,
  denied: boolean,
  related: Related[],
  category: string,
): Diagnostic {
  return {
    code: denied ? "obliged-but-denied" : "obliged-but-not-permitted",
    message: `${quoted(obligation.name)} ${claim}`,
    span: obligation.statement,
    related: withoutRepeats(related),
    hint: denied
      ? "the duty can be fulfilled only by breaking the policy: lift the denial, or oblige someone else"
      : `an obligation grants nothing: add a \`permit\` for ${quoted(category)}`,
  };
}

/** As it is written, unless the holder or a family settles it. */
function resourceOf({ variables, resource }: Obligation, { target }: Task): string {
  const form = isFixed(target.form) ? target.form : resource;
  const holes = variables.map((name) => (isVariable(form) ? `$${name}` : `\${${name}}`));
  return shown({ text: fill(form, holes), pattern: form.pattern });
}
