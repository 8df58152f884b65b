// Judges an obligation for whoever a reaction can put in its categories, by giving each such category a made-up member.
import { type Form, fill, isFixed } from "../../../compile/form.js";
import { NONE } from "../../../compile/name-table.js";
import type { Obligation, Policy, Scheme } from "../../../compile/policy.js";
import { entry } from "../../../source/multimap.js";
import { type Span, textOf } from "../../../source/source.js";
import { categoryInUse } from "../../state/families.js";
import { partsOf } from "../support/conditions.js";
import { CheckContext } from "../support/context.js";
import { covers, fitting, formOf, isVariable, MADE_UP, overlap, shapeOf } from "../support/forms.js";
import type { Move } from "../support/possible-changes.js";
import { schemeOrder } from "../support/scheme-edges.js";
import { FuturePermits } from "./future-permits.js";
import { bindingsOf, Tasks } from "./holders.js";
import type { Task } from "./task.js";

/** A way into a category. */
interface Joining extends Move {
  /** Only some principals get in this way, such as those who are granted the event. */
  readonly selective: boolean;
}

/** Whoever comes this way cannot do the task. */
export interface StuckJoiner {
  readonly denied: boolean;
  readonly principal: number;
  readonly category: number;
  readonly task: Task;
  /** The category's name in the effect or the `when` that fills it. */
  readonly span: Span;
}

export class Joiners {
  /** A state of its own, which has the made-up members. */
  readonly trial: CheckContext;
  private readonly members = new Map<number, { readonly category: number; readonly joinings: Joining[] }>();
  /** The answers of `isPermittedAnyway`. */
  private readonly permitted = new Map<Task, Map<string, boolean>>();
  private readonly tasks: Tasks;
  private readonly future: FuturePermits;

  /** None if no reaction fills a category. */
  static of(context: CheckContext): Joiners | undefined {
    const joinings = context.policy.obligations.length > 0 ? joiningsIn(context) : [];
    return joinings.length > 0 ? new Joiners(context.policy, joinings) : undefined;
  }

  private constructor(policy: Policy, joinings: readonly Joining[]) {
    this.trial = new CheckContext(policy);
    const { state } = this.trial;
    const byCategory = new Map<number, Joining[]>();
    for (const joining of joinings) {
      for (const category of this.categoriesFor(joining.category)) entry(byCategory, category, () => []).push(joining);
    }
    for (const [category, own] of byCategory) {
      const { span } = (own[0] as Joining).category;
      const member = state.principals.add({ text: MADE_UP + category, pattern: false }, span);
      state.assign({ from: member, to: category, origin: { span } }, "own");
      this.members.set(member, { category, joinings: own });
    }
    this.tasks = new Tasks(this.trial);
    this.future = new FuturePermits(this.trial);
  }

  stuckUnder(obligation: Obligation): StuckJoiner[] {
    const { membership } = this.trial.state;
    return bindingsOf(this.trial, obligation).flatMap(({ categories, resource }) => {
      const task = this.tasks.of(obligation.action, resource);
      const members = membership.members(categories, "obl");
      const stuck = members.flatMap((member) => this.judge(member, task) ?? []);
      // One member who can do it is enough for `any`, and the policy's own members are judged elsewhere.
      return obligation.holders !== "any" || stuck.length === members.length ? stuck : [];
    });
  }

  private judge(principal: number, task: Task): StuckJoiner | undefined {
    const member = this.members.get(principal);
    const outlook = member && task.outlook(principal);
    if (!member || outlook === "grant" || (outlook === "deny" && this.mayBeLifted(task))) return undefined;
    const denied = outlook === "deny";
    const joining = member.joinings.find(
      (each) => denied || !(this.future.mayHelp(task, principal, each.who) || this.isPermittedAnyway(each, task)),
    );
    return joining && { denied, principal, category: member.category, task, span: joining.category.span };
  }

  private mayBeLifted({ action, target }: Task): boolean {
    const { state, possible } = this.trial;
    const denials = [state.grants.ban, state.grants.forbid];
    return target.broadest.some((resource) =>
      denials.some((index) => index.covering(action, resource).some((denial) => possible.mayRevoke(denial))),
    );
  }

  /** Whether the policy's principals who can come this way have the permit from another category. */
  private isPermittedAnyway({ who, selective }: Joining, task: Task): boolean {
    const { policy, state } = this.trial;
    const { principal } = policy.names;
    const known = entry(this.permitted, task, () => new Map());
    const isPermitted = (id: number): boolean => state.membership.standing(id).auth.meets(task.permits);
    return entry(known, `${selective} ${who && shapeOf(who)}`, () => {
      const candidates = principal.ids().filter((id) => !who || overlap(who, formOf(principal.get(id))));
      return candidates.some(isPermitted) && (selective || candidates.every(isPermitted));
    });
  }

  /** Those in use that fit, and one of each family, which is named as its template is written. */
  private categoriesFor(form: Form): number[] {
    const { policy, state } = this.trial;
    const families = isFixed(form) ? [] : policy.families.filter((family) => overlap(family.form, form));
    const fresh = families.flatMap(({ form: family, origin }) => {
      const name = [form, family].map(asWritten).find((each) => covers(form, each) && covers(family, each));
      return name === undefined ? [] : categoryInUse(state, name, origin);
    });
    const known = fitting(state.categories, form).filter((id) => id < policy.names.category.size);
    return fresh.concat(known).filter((id) => id !== NONE);
  }
}

function asWritten(form: Form): string {
  const holes = textOf(form.span).match(/\$\{[^}]*\}/g) ?? [];
  const values: string[] = [];
  for (const [at, slot] of form.slots.entries()) values[slot] = holes[at] ?? textOf(form.span);
  return fill(form, values);
}

function joiningsIn({ policy, possible }: CheckContext): Joining[] {
  const order = schemeOrder(policy.schemes);
  const testsMembership = (scheme: number): boolean =>
    order.allBelow([scheme]).some((index) => {
      const where = (policy.schemes[index] as Scheme).pattern?.statement.pattern?.where;
      return where !== undefined && partsOf(where).some(({ kind }) => kind === "membership");
    });
  const blocks = [
    ...policy.reactions.map(({ effects, granted, trigger }) => ({
      effects,
      selective: granted || testsMembership(trigger.scheme),
    })),
    ...policy.sanctions.map(({ effects }) => ({ effects, selective: true })),
  ];
  const assigned = blocks.flatMap(({ effects, selective }) =>
    effects.flatMap((effect): Joining[] =>
      effect.kind === "assign"
        ? [{ who: isVariable(effect.who) ? undefined : effect.who, category: effect.category, selective }]
        : [],
    ),
  );
  return assigned.concat(possible.byAttribute.map((move) => ({ ...move, selective: true })));
}
