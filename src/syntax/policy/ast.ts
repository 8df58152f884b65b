// The AST of a policy's statements. Every node is a span of its source.
import type { Source, Span } from "../../source/source.js";
import type {
  Attribute,
  Condition,
  Duration,
  List,
  Literal,
  Name,
  Operand,
  Period,
  SchemeReference,
  Template,
  Term,
  Variable,
  Wildcard,
} from "./ast-parts.js";
import type { LogStatement } from "./log-ast.js";

export type * from "./ast-parts.js";

export interface Import extends Span {
  readonly kind: "include" | "use";
  readonly path: Name;
}

export interface GroupDeclaration extends Span {
  readonly kind: "action" | "resource";
  readonly names: readonly Name[];
  readonly parents: readonly Name[];
}

export interface CategoryDeclaration extends Span {
  readonly kind: "category";
  readonly names: readonly (Name | Template)[];
  readonly parents: readonly (Name | Template)[];
  readonly only?: "permissions" | "obligations";
  readonly when?: Condition;
}

export interface PrincipalDeclaration extends Span {
  readonly kind: "principal";
  readonly names: readonly Name[];
  readonly parents: readonly Name[];
  readonly attributes: readonly Attribute[];
}

export type GrantKind = "permit" | "ban" | "forbid";

/** A statement, or an effect; only an effect can be `revoked`. */
export interface GrantStatement extends Span {
  readonly kind: GrantKind;
  readonly revoked: boolean;
  readonly categories: List<Term>;
  readonly actions: List<Term>;
  readonly resources: List<Term>;
}

export type EventPlace = Wildcard | Variable | Template | List<Name>;

export interface EventPattern extends Span {
  readonly subject: EventPlace;
  readonly action: EventPlace;
  readonly resource: EventPlace;
  readonly where?: Condition;
}

export interface SchemeDeclaration extends Span {
  readonly kind: "event";
  readonly name: Name;
  readonly parameters: readonly Variable[];
  readonly parents: readonly SchemeReference[];
  readonly pattern?: EventPattern;
}

export interface ObligationStatement extends Span {
  readonly kind: "obligation";
  readonly name: Name;
  readonly any: boolean;
  /** May be the bare word `anyone`, which is a category only if the policy declares one of that name. */
  readonly categories: List<Term>;
  readonly except?: Variable;
  readonly action: Name;
  readonly resource: Term;
  readonly where?: Condition;
  readonly after?: SchemeReference;
  readonly before?: SchemeReference;
  readonly unless?: SchemeReference;
  readonly within?: Period;
  readonly by?: Variable;
  readonly paused?: Span & { readonly from: SchemeReference; readonly until: SchemeReference };
}

export interface NeverStatement extends Span {
  readonly kind: "never";
  readonly name: Name;
  readonly trigger: SchemeReference;
  readonly where?: Condition;
  readonly unless?: Condition;
}

export type CalendarLine = Span &
  (
    | { readonly kind: "zone"; readonly zone: Name }
    | { readonly kind: "open"; readonly days: List<Name>; readonly from: Name; readonly to: Name }
    | { readonly kind: "closed"; readonly dates: readonly Name[] }
  );

export interface CalendarStatement extends Span {
  readonly kind: "calendar";
  readonly name: Name;
  readonly lines: readonly CalendarLine[];
}

/** `names kubernetes`: the system whose spelling of actions and resources the policy uses. */
export interface NamesStatement extends Span {
  readonly kind: "names";
  readonly system: Name;
}

export interface AssignEffect extends Span {
  readonly kind: "assign";
  readonly who: Term;
  readonly category: Term;
  readonly period?: Period;
}

export interface UnassignEffect extends Span {
  readonly kind: "unassign";
  readonly who: Term;
  readonly category: Term | Wildcard;
}

export interface SetEffect extends Span {
  readonly kind: "set";
  readonly who: Term;
  readonly attribute: Name;
  readonly value: Operand;
}

export interface RunEffect extends Span {
  readonly kind: "run";
  readonly name: Name;
}

export type Effect = AssignEffect | UnassignEffect | SetEffect | GrantStatement | RunEffect;

export interface ReactionStatement extends Span {
  readonly kind: "on";
  readonly granted: boolean;
  readonly trigger: SchemeReference;
  readonly effects: readonly Effect[];
}

/** `on violated OBLIGATION { … }`. */
export interface SanctionStatement extends Span {
  readonly kind: "on-violated";
  readonly obligation: Name;
  readonly effects: readonly Effect[];
}

/** `ACTION RESOURCE` in a claim. Each may be a list, which stands for all of its items. */
export interface Access extends Span {
  readonly actions: List<Name>;
  readonly resources: List<Name>;
}

/** What follows `assert` or `expect`. */
export type Claim = Span &
  (
    | { readonly kind: "can" | "cannot"; readonly principals: List<Name>; readonly access: Access }
    | { readonly kind: "only"; readonly categories: List<Name>; readonly access: Access }
    /** `nobody can A R ⟨and A R…⟩` */
    | { readonly kind: "nobody-can"; readonly accesses: readonly Access[] }
    /** `nobody in C ⟨and C…⟩` */
    | { readonly kind: "nobody-in"; readonly categories: readonly Name[] }
    | { readonly kind: "at-most"; readonly limit: number; readonly category: Name }
  );

export interface AssertStatement extends Span {
  readonly kind: "assert";
  readonly claim: Claim;
}

/** `at TIME ⟨SUBJECT ACTION RESOURCE ⟨with …⟩⟩`. A literal time is a quoted date; `_` is a missing field. */
export interface AtLine extends Span {
  readonly kind: "at";
  readonly time: Duration | Literal;
  readonly event?: {
    readonly subject: Name | Wildcard;
    readonly action: Name;
    readonly resource: Name | Wildcard;
    readonly attributes: readonly Attribute[];
  };
}

/** The states of a duty, as tests and graphs name them. */
export const DUTY_STATE_WORDS = ["pending", "fulfilled", "violated", "cancelled"] as const;

export interface ExpectDutyLine extends Span {
  readonly kind: "expect-duty";
  /** `expect no …`, the only form that may leave out the state. */
  readonly none: boolean;
  readonly obligation: Name;
  readonly state?: (typeof DUTY_STATE_WORDS)[number];
  readonly holder?: Name;
}

export interface ExpectBreachLine extends Span {
  readonly kind: "expect-breach";
  readonly none: boolean;
  readonly rule: Name;
}

export interface ExpectClaimLine extends Span {
  readonly kind: "expect";
  readonly claim: Claim;
}

export type TestLine = AtLine | ExpectDutyLine | ExpectBreachLine | ExpectClaimLine;

export interface TestStatement extends Span {
  readonly kind: "test";
  readonly name: Name;
  readonly lines: readonly TestLine[];
}

export type Statement =
  | Import
  | GroupDeclaration
  | CategoryDeclaration
  | PrincipalDeclaration
  | GrantStatement
  | SchemeDeclaration
  | ObligationStatement
  | NeverStatement
  | CalendarStatement
  | NamesStatement
  | ReactionStatement
  | SanctionStatement
  | AssertStatement
  | TestStatement
  | LogStatement;

/** One file. A statement with a syntax error is left out. */
export interface PolicyFile {
  readonly source: Source;
  readonly statements: readonly Statement[];
  /** Each with its `//` or its `/*` and end. */
  readonly comments: readonly Span[];
}
