// The compiled policy: numbered entities, edges and rules, each with its place in the source.
import type { Value, WantedAttribute } from "../source/event.js";
import type { Span } from "../source/source.js";
import type * as ast from "../syntax/policy/ast.js";
import type { LogDescription } from "../syntax/policy/log-description.js";
import type { Form } from "./form.js";
import type { GrantList } from "./grant-list.js";
import type { NameTable } from "./name-table.js";
import type { Calendar, Period, Window } from "./period.js";

export type EntityKind = "principal" | "category" | "action" | "resource";

/** Why an edge is there: a statement, or an effect or a rule and the event that set it off. */
export interface Origin {
  readonly span: Span;
  readonly event?: number;
}

/** An edge from the narrower to the broader, or from a principal or an obligation to a category. */
export interface Link {
  readonly from: number;
  readonly to: number;
  readonly origin: Origin;
  /** The two names in the statement. Only an edge that a statement gives word for word has them. */
  readonly ends?: readonly [from: Span, to: Span];
  /** An assignment of a pattern that does not pass to the principals under it. */
  readonly alone?: boolean;
}

/** A link between categories, in the order for permissions (`auth`), for obligations (`obl`) or both. */
export interface Inclusion extends Link {
  readonly auth: boolean;
  readonly obl: boolean;
}

export interface Grant {
  readonly kind: ast.GrantKind;
  readonly category: number;
  readonly action: number;
  readonly resource: number;
  readonly origin: Origin;
  /** Its place among its statement's categories × actions × resources; -1 if a family or an event made it. */
  readonly item: number;
}

/** A grant with variables. */
export interface GrantForm {
  readonly kind: ast.GrantKind;
  readonly category: Form;
  readonly action: Form;
  readonly resource: Form;
  readonly origin: Origin;
}

export interface Family {
  readonly form: Form;
  readonly parents: readonly Form[];
  readonly auth: boolean;
  readonly obl: boolean;
  readonly origin: Origin;
}

/** What a comparison reads: an attribute by its number, a variable by its slot, or one of the policy's `lookBacks`. */
export interface Reading {
  readonly of: "attribute" | "variable" | "look-back";
  readonly index: number;
}

/**
 * `left matches forms`: some item of `left` fits some form. No `forms` is `matches _`.
 * A hole with no value takes any text. Only a binder keeps what it took, from the first item that fits.
 */
export interface Match {
  readonly kind: "matches";
  readonly left: Reading;
  readonly forms: readonly Form[] | undefined;
}

export type Test =
  | {
      readonly kind: "compare";
      readonly left: Reading;
      readonly comparator: ast.Comparator;
      /** A reading here is always a look-back. */
      readonly right: number | boolean | Form | Reading;
    }
  | Match
  | { readonly kind: "earlier"; readonly lookBack: number }
  | { readonly kind: "member"; readonly who: number; readonly category: Form }
  | { readonly kind: "and" | "or"; readonly operands: readonly Test[] }
  | { readonly kind: "not"; readonly operand: Test };

export type Binder = { readonly kind: "equals"; readonly left: Reading; readonly right: Form } | Match;

/** First the comparisons that bind variables, in an order that works, then the rest. */
export interface Condition {
  readonly binders: readonly Binder[];
  /** `reads` has the variables that its look-backs take from outside, and none that is local to a part of it. */
  readonly tests: readonly { readonly test: Test; readonly reads: readonly Reading[] }[];
  /** The numbers of all its look-backs, in source order. */
  readonly lookBacks: readonly number[];
}

/** A question about past events. It shares the slots of the rule that asks it, and has fresh ones for its locals. */
export interface LookBack {
  readonly index: number;
  readonly kind: ast.LookBack["function"];
  readonly scheme: Reference;
  readonly window: Window | undefined;
  /** All its variables are among `outer`. */
  readonly since: Reference | undefined;
  /** It reads only variables, and may bind more locals. */
  readonly where: Condition | undefined;
  /** The slot that `last`, `distinct` or `sum` reads. */
  readonly value: number | undefined;
  /** The slots that are bound outside, and that any part of it uses. */
  readonly outer: readonly number[];
  /** The slots that it binds. An event that can fill them in two ways counts twice. */
  readonly locals: readonly number[];
  /** The variables' names, by slot. */
  readonly variables: readonly string[];
  readonly span: ast.LookBack;
  /** Its source, on one line. */
  readonly text: string;
}

export interface When {
  readonly category: Form;
  /** Its attributes are numbered as in `attributes`. */
  readonly condition: Condition;
  readonly attributes: readonly string[];
  readonly origin: Origin;
}

export interface PrincipalAttribute {
  readonly principal: number;
  readonly name: string;
  readonly value: Value;
}

/** A scheme with its arguments; `_` is `undefined`. */
export interface Reference {
  readonly scheme: number;
  readonly arguments: readonly (Form | undefined)[];
  readonly span: Span;
}

/** A place of an event pattern: `_`, entities, or a form that the text must match. */
export type Place = undefined | { readonly entities: readonly number[] } | { readonly form: Form };

export interface SchemePattern {
  readonly subject: Place;
  readonly action: Place;
  readonly resource: Place;
  /** Its attributes are numbered as in the policy's `eventAttributes`. */
  readonly where: Condition | undefined;
  readonly statement: ast.SchemeDeclaration;
}

/** Its parameters are the first slots. */
export interface Scheme {
  readonly index: number;
  readonly name: string;
  readonly span: Span;
  readonly parameters: readonly string[];
  readonly pattern: SchemePattern | undefined;
  /** Patterns are tried stage by stage, from 0: all that a pattern counts or sums is matched at a lower stage. */
  readonly stage: number;
  readonly parents: readonly (Reference & { readonly statement: ast.SchemeDeclaration })[];
}

/** The slot of `$self` in an obligation. */
export const SELF = 0;

export interface Obligation {
  readonly index: number;
  readonly name: string;
  readonly statement: ast.ObligationStatement;
  /** Who holds its duties: the principal that `after` binds, each member, any one member, or nobody in particular. */
  readonly holders: "self" | "each" | "any" | "anyone";
  /** Links from the obligation to the categories that it names word for word. */
  readonly categories: readonly Link[];
  readonly families: readonly Form[];
  readonly action: number;
  readonly resource: Form;
  /** On the fulfilling event, with attributes as in `eventAttributes`. What it binds has slots past `variables`. */
  readonly where: Condition | undefined;
  readonly after: Reference | undefined;
  readonly before: Reference | undefined;
  readonly unless: Reference | undefined;
  readonly paused: { readonly from: Reference; readonly until: Reference } | undefined;
  readonly within: Period | undefined;
  /** Slots. */
  readonly by: number | undefined;
  readonly except: number | undefined;
  /** The variables' names, by slot. */
  readonly variables: readonly string[];
}

export interface Never {
  readonly index: number;
  readonly name: string;
  readonly statement: ast.NeverStatement;
  readonly trigger: Reference;
  /** Attributes are numbered as in `eventAttributes`. `unless` sees what `where` binds. */
  readonly where: Condition | undefined;
  readonly unless: Condition | undefined;
  /** The names of the trigger's variables, which have the first slots. */
  readonly variables: readonly string[];
}

export type Effect = { readonly span: Span } & (
  | { readonly kind: "assign"; readonly who: Form; readonly category: Form; readonly period: Period | undefined }
  | { readonly kind: "unassign"; readonly who: Form; readonly category: Form | undefined }
  | { readonly kind: "set"; readonly who: Form; readonly attribute: string; readonly value: number | boolean | Form }
  | { readonly kind: "grant" | "revoke"; readonly grant: GrantForm }
  | { readonly kind: "run"; readonly name: string }
);

export interface Reaction {
  readonly index: number;
  readonly statement: ast.ReactionStatement;
  readonly granted: boolean;
  readonly trigger: Reference;
  readonly effects: readonly Effect[];
}

/** `on violated`. Its effects use the slots of its obligation. */
export interface Sanction {
  readonly index: number;
  readonly statement: ast.SanctionStatement;
  readonly obligation: number;
  readonly effects: readonly Effect[];
}

/** A pattern or a template that is used, and so may match nothing. */
export interface WideUse {
  readonly kind: EntityKind;
  readonly term: ast.Name | ast.Template;
}

/** The policy graph in compact form. It never changes: a `PolicyState` starts from it. */
export interface Policy {
  /** The first is the one that includes the others. */
  readonly files: readonly ast.PolicyFile[];
  readonly names: Readonly<Record<EntityKind, NameTable>>;
  /** Edges are listed as stated, twice if stated twice. */
  readonly assignments: readonly Link[];
  readonly inclusions: readonly Inclusion[];
  readonly groups: Readonly<Record<"action" | "resource", readonly Link[]>>;
  readonly grants: GrantList;
  readonly attributes: readonly PrincipalAttribute[];
  readonly whens: readonly When[];
  readonly families: readonly Family[];
  readonly familyGrants: readonly GrantForm[];
  readonly schemes: readonly Scheme[];
  readonly eventAttributes: readonly WantedAttribute[];
  readonly obligations: readonly Obligation[];
  readonly nevers: readonly Never[];
  readonly lookBacks: readonly LookBack[];
  readonly calendars: readonly Calendar[];
  readonly reactions: readonly Reaction[];
  readonly sanctions: readonly Sanction[];
  readonly assertions: readonly ast.AssertStatement[];
  readonly tests: readonly ast.TestStatement[];
  /** In source order. The first whose glob fits a file applies to it. */
  readonly logs: readonly LogDescription[];
  readonly uses: readonly ast.Import[];
  readonly wideUses: readonly WideUse[];
}
