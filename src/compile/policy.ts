import type { Value, WantedAttribute } from "../source/event.js";
import type { Span } from "../source/source.js";
import type * as ast from "../syntax/policy/ast.js";
import type { LogDescription } from "../syntax/policy/log-description.js";
import type { Form } from "./form.js";
import type { GrantList } from "./grant-list.js";
import type { NameTable } from "./name-table.js";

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

/** What a comparison reads: an attribute by its number, or a variable by its slot. */
export interface Reading {
  readonly of: "attribute" | "variable";
  readonly index: number;
}

export type Test =
  | {
      readonly kind: "compare";
      readonly left: Reading;
      readonly comparator: ast.Comparator;
      readonly right: number | boolean | Form;
    }
  | { readonly kind: "member"; readonly who: number; readonly category: Form }
  | { readonly kind: "and" | "or"; readonly operands: readonly Test[] }
  | { readonly kind: "not"; readonly operand: Test };

/** First the comparisons that bind variables, in an order that works, then the rest. */
export interface Condition {
  readonly binders: readonly { readonly left: Reading; readonly right: Form }[];
  readonly tests: readonly { readonly test: Test; readonly reads: readonly Reading[] }[];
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
  readonly parents: readonly (Reference & { readonly statement: ast.SchemeDeclaration })[];
}

/** The slot of `$self` in an obligation. */
export const SELF = 0;

export interface Obligation {
  readonly index: number;
  readonly name: string;
  readonly statement: ast.ObligationStatement;
  /** Who holds its duties: the principal that `after` binds, each member, or any one member. */
  readonly holders: "self" | "each" | "any";
  /** Links from the obligation to the categories that it names word for word. */
  readonly categories: readonly Link[];
  readonly families: readonly Form[];
  readonly action: number;
  readonly resource: Form;
  readonly after: Reference | undefined;
  readonly before: Reference | undefined;
  /** In microseconds. */
  readonly within: number | undefined;
  /** Slots. */
  readonly by: number | undefined;
  readonly except: number | undefined;
  /** The variables' names, by slot. */
  readonly variables: readonly string[];
}

export type Effect = { readonly span: Span } & (
  | { readonly kind: "assign"; readonly who: Form; readonly category: Form }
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
  readonly reactions: readonly Reaction[];
  readonly assertions: readonly ast.AssertStatement[];
  readonly tests: readonly ast.TestStatement[];
  /** In source order. The first whose glob fits a file applies to it. */
  readonly logs: readonly LogDescription[];
  readonly uses: readonly ast.Import[];
  readonly wideUses: readonly WideUse[];
}
