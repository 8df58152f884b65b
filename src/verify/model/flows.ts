// Where text can go in a policy. Subjects, resources, attributes and variables are *positions*, and each use of a
// variable joins two of them, or puts one inside the other through a template.
import type { PolicyState } from "../../analysis/state/policy-state.js";
import { namesInClaim } from "../../compile/claim-names.js";
import type { Form } from "../../compile/form.js";
import { leavesIn } from "../../compile/lower-condition.js";
import type {
  Condition,
  Effect,
  EntityKind,
  GrantForm,
  LookBack,
  Obligation,
  Policy,
  Reading,
  Reference,
  Scheme,
  Test,
} from "../../compile/policy.js";
import { instantOf, isDate } from "../../source/comparison.js";
import { DAY } from "../../source/dates/calendar.js";
import { entry } from "../../source/multimap.js";
import { isDecimal } from "../../source/number.js";

export class Position {
  /** The names and the patterns' prefixes that the policy gives here. */
  readonly names: string[] = [];
  readonly prefixes: string[] = [];
  /** The numbers that a value here is compared with. */
  readonly thresholds: number[] = [];
  /** Whether nothing matters of a value here but how it compares with those numbers, and which of those names it is. */
  isAnonymous = true;
  private joinedTo: Position | undefined = undefined;

  /** The one that stands for all that it is joined to. */
  get root(): Position {
    if (!this.joinedTo) return this;
    this.joinedTo = this.joinedTo.root;
    return this.joinedTo;
  }

  join(other: Position): void {
    const [kept, gone] = [this.root, other.root];
    if (kept === gone) return;
    gone.joinedTo = kept;
  }
}

/** A form with variables: the position of the whole text, and those of its holes. */
export interface Template {
  readonly form: Form;
  readonly outer: Position;
  readonly holes: readonly Position[];
}

/** What a set of slots belongs to: a scheme, an obligation, a reaction, a `when`, or a family's statement. */
export type Scope = object;

/** Gives the position of an attribute, by its number. */
type Attributes = (index: number) => Position;

const FIELDS: ReadonlyMap<string, EntityKind> = new Map([
  ["subject", "principal"],
  ["action", "action"],
  ["resource", "resource"],
]);
/** Above this, whole numbers lie between two neighbouring doubles. */
const LARGEST_THRESHOLD = 2 ** 52;
const FAR_DEADLINE = "2100-01-01T00:00:00Z";

export class Flows {
  readonly positions: Position[] = [];
  readonly kinds: Readonly<Record<EntityKind, Position>>;
  readonly templates = new Map<Form, Template>();
  /** The rule that asks each look-back. */
  readonly askers = new Map<LookBack, Scope>();
  private readonly policy: Policy;
  private readonly named = new Map<string, Position>();
  private readonly slots = new Map<Scope, Position[]>();

  constructor(state: PolicyState) {
    const { policy } = state;
    this.policy = policy;
    const kind = (name: EntityKind): Position => {
      const position = this.distinct(this.position());
      const table = state.names(name);
      for (const id of table.ids()) this.give(position, table.get(id).text, table.get(id).pattern);
      return position;
    };
    this.kinds = {
      principal: kind("principal"),
      category: kind("category"),
      action: kind("action"),
      resource: kind("resource"),
    };
    for (const { claim } of policy.assertions) {
      for (const [of, { text, pattern }] of namesInClaim(claim)) this.give(this.kinds[of], text, pattern);
    }
    for (const id of state.principals.names.ids()) {
      for (const [name, value] of state.attributes.of(id)) this.give(this.property(name), String(value), false);
    }
    for (const { form, parents, origin } of policy.families) {
      for (const each of [form, ...parents]) this.connect(this.kinds.category, each, origin.span);
    }
    for (const grant of policy.familyGrants) this.addGrant(grant, grant.origin.span);
    for (const when of policy.whens) {
      this.connect(this.kinds.category, when.category, when);
      this.addCondition(when.condition, when, (index) => this.property(when.attributes[index] as string));
    }
    for (const scheme of policy.schemes) this.addScheme(scheme);
    for (const obligation of policy.obligations) this.addObligation(obligation);
    for (const reaction of policy.reactions) this.addReference(reaction.trigger, reaction);
    for (const [effect, scope] of effectsIn(policy)) this.addEffect(effect, scope);
  }

  /** Of an event's attribute. */
  readonly attribute: Attributes = (index) => {
    const name = this.policy.eventAttributes[index]?.name as string;
    const kind = FIELDS.get(name);
    return kind ? this.kinds[kind] : entry(this.named, `attribute ${name}`, () => this.position());
  };

  /** Of a principal's attribute. */
  property(name: string): Position {
    return entry(this.named, `property ${name}`, () => this.position());
  }

  /** Of what a look-back comes to. */
  result(lookBack: number): Position {
    return entry(this.named, `look-back ${lookBack}`, () => this.position());
  }

  slot(scope: Scope, slot: number): Position {
    const slots = entry(this.slots, scope, () => []);
    slots[slot] ??= this.position();
    return slots[slot];
  }

  private position(): Position {
    const position = new Position();
    this.positions.push(position);
    return position;
  }

  /** Says that it matters whether two values here are the same. */
  private distinct(position: Position): Position {
    position.isAnonymous = false;
    return position;
  }

  private give(position: Position, text: string, pattern: boolean): void {
    (pattern ? this.distinct(position).prefixes : position.names).push(text);
  }

  private connect(outer: Position, form: Form, scope: Scope): void {
    const holes = form.slots.map((slot) => this.slot(scope, slot));
    if (holes.length === 0) this.give(outer, form.literals[0] as string, form.pattern);
    else if (isVariable(form)) outer.join(holes[0] as Position);
    else {
      for (const position of [outer, ...holes]) this.distinct(position);
      this.templates.set(form, { form, outer, holes });
    }
  }

  /** For a form that text is matched against, or compared with. */
  private test(outer: Position, form: Form, scope: Scope): void {
    this.connect(outer, form, scope);
    const text = form.literals[0] as string;
    const hasOtherSpellings = isDecimal(text) || isDate(text) || /^(?:true|false)$/i.test(text);
    if (form.slots.length > 0 || hasOtherSpellings) this.distinct(outer);
    if (hasOtherSpellings && !isDate(text))
      outer.names.push(isDecimal(text) ? text.replace(/\d/, "0$&") : swapCase(text));
  }

  /** For forms that are matched in turn, and bind their variables where they first appear. */
  private binding(scope: Scope, bound: Set<number> = new Set()): (outer: Position, form: Form) => void {
    return (outer, form) => {
      if (isVariable(form) && !bound.has(form.slots[0] as number)) this.connect(outer, form, scope);
      else this.test(outer, form, scope);
      for (const slot of form.slots) bound.add(slot);
    };
  }

  private addScheme(scheme: Scheme): void {
    const { pattern, parents } = scheme;
    const bind = this.binding(scheme);
    for (const [field, kind] of FIELDS) {
      const place = pattern?.[field as "subject" | "action" | "resource"];
      if (place && "form" in place) bind(this.kinds[kind], place.form);
    }
    this.addCondition(pattern?.where, scheme, this.attribute);
    for (const parent of parents) {
      this.addReference(parent, scheme);
      // An event that reaches a scheme in two ways with the same values counts once.
      for (const at of parent.arguments.keys())
        this.distinct(this.slot(this.policy.schemes[parent.scheme] as Scheme, at));
    }
  }

  private addReference(reference: Reference | undefined, scope: Scope, bound?: Set<number>): void {
    const bind = this.binding(scope, bound);
    reference?.arguments.forEach((form, at) => {
      if (form) bind(this.slot(this.policy.schemes[reference.scheme] as Scheme, at), form);
    });
  }

  private addObligation(obligation: Obligation): void {
    const { after, before, unless, paused, resource, families, where, except, by, variables } = obligation;
    const { principal, category } = this.kinds;
    const bound = new Set<number>();
    this.addReference(after, obligation, bound);
    for (const each of [before, unless, paused?.from, paused?.until]) this.addReference(each, obligation, bound);
    this.connect(this.kinds.resource, resource, obligation);
    for (const form of families) this.connect(category, form, obligation);
    this.addCondition(where, obligation, this.attribute);
    // Two duties are told apart by their values.
    for (const slot of variables.keys()) this.distinct(this.slot(obligation, slot));
    for (const slot of [0, except]) if (slot !== undefined) principal.join(this.slot(obligation, slot));
    if (by !== undefined) this.give(this.slot(obligation, by), FAR_DEADLINE, false);
  }

  private addGrant(grant: GrantForm, scope: Scope): void {
    for (const kind of ["category", "action", "resource"] as const) this.connect(this.kinds[kind], grant[kind], scope);
  }

  private addEffect(effect: Effect, scope: Scope): void {
    if ("grant" in effect) this.addGrant(effect.grant, scope);
    if ("who" in effect) this.connect(this.kinds.principal, effect.who, scope);
    if ("category" in effect && effect.category) this.connect(this.kinds.category, effect.category, scope);
    if (effect.kind !== "set") return;
    const position = this.property(effect.attribute);
    if (typeof effect.value === "object") this.connect(position, effect.value, scope);
    else this.give(position, String(effect.value), false);
  }

  private addCondition(condition: Condition | undefined, scope: Scope, attributes: Attributes): void {
    const at = ({ of, index }: Reading): Position =>
      of === "attribute" ? attributes(index) : of === "variable" ? this.slot(scope, index) : this.result(index);
    for (const index of condition?.lookBacks ?? []) this.addLookBack(this.policy.lookBacks[index] as LookBack, scope);
    for (const part of [...(condition?.binders ?? []), ...leavesIn(condition)]) {
      if (part.kind === "equals" && part.left.of === "attribute") this.binding(scope)(at(part.left), part.right);
      else if (part.kind === "equals") this.test(at(part.left), part.right, scope);
      else if (part.kind === "matches") for (const form of part.forms ?? []) this.test(at(part.left), form, scope);
      else if (part.kind === "compare") this.addComparison(part, at, scope);
      else if (part.kind === "member") {
        this.kinds.principal.join(this.slot(scope, part.who));
        this.connect(this.kinds.category, part.category, scope);
      }
    }
  }

  /** Also gives a value on each side of what is compared with. */
  private addComparison(test: Test & { kind: "compare" }, at: (reading: Reading) => Position, scope: Scope): void {
    const { right, comparator } = test;
    const left = at(test.left);
    if (typeof right === "number") {
      left.thresholds.push(right);
      if (Math.abs(right) > LARGEST_THRESHOLD) this.distinct(left);
    } else if (typeof right === "boolean") left.names.push("true", "false");
    else if ("of" in right) this.distinct(left).join(at(right));
    else this.test(left, right, scope);
    if (typeof right !== "object" || comparator === "==" || comparator === "!=") return;
    const isFixed = "slots" in right && right.slots.length === 0;
    this.distinct(left).names.push(...(isFixed ? neighbours(right.literals[0] as string) : ["1", "2"]));
  }

  private addLookBack(lookBack: LookBack, scope: Scope): void {
    const { scheme, since, where, outer, locals, value, kind, index } = lookBack;
    this.askers.set(lookBack, scope);
    for (const reference of [scheme, since]) this.addReference(reference, scope);
    this.addCondition(where, scope, this.attribute);
    for (const slot of [...outer, ...locals]) this.distinct(this.slot(scope, slot));
    if (value !== undefined && kind !== "distinct") this.result(index).join(this.slot(scope, value));
  }
}

/** Each effect, with what its variables belong to. */
export function effectsIn({ reactions, sanctions, obligations }: Policy): (readonly [Effect, Scope])[] {
  return [...reactions, ...sanctions].flatMap((rule) =>
    rule.effects.map(
      (effect) => [effect, "trigger" in rule ? rule : (obligations[rule.obligation] as Obligation)] as const,
    ),
  );
}

export function isVariable({ literals, pattern }: Form): boolean {
  return literals.length === 2 && literals[0] === "" && literals[1] === "" && !pattern;
}

function swapCase(text: string): string {
  return text === text.toUpperCase() ? text.toLowerCase() : text.toUpperCase();
}

/** Text that comes before this, and text that comes after. */
function neighbours(text: string): string[] {
  const instant = isDate(text) ? instantOf(text) : undefined;
  if (instant !== undefined)
    return [instant - DAY, instant + DAY, instant + 1000].map((time) => new Date(time / 1000).toISOString());
  return isDecimal(text) ? [Number(text) - 1, Number(text) + 1].map(String) : ["!", `${text}z`];
}
