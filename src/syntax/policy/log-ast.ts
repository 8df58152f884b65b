// The AST of the `log` statement, which says how to read one kind of log.
import type { Span } from "../../source/source.js";
import type { Condition, Name, Template } from "./ast.js";
import type { LogTest } from "./log-settings.js";

/** What stands right of `=`: a column or a setting's value, a template over columns, or `"…" as text`. */
export interface LogValue extends Span {
  readonly value: Name | Template;
  readonly as: "text" | "path" | undefined;
  /** The characters to write as in a URL, where a column has them. */
  readonly escaping: Name | undefined;
}

/** `NAME = VALUE or VALUE… where CONDITION`. */
export interface LogAssignment {
  readonly name: Name;
  readonly values: readonly LogValue[];
  readonly where: Condition | undefined;
}

export type LogLine = Span &
  (
    | ({ readonly kind: "log-setting" | "log-let" } & LogAssignment)
    | { readonly kind: "log-split"; readonly column: Name; readonly template: Name | Template }
    | { readonly kind: "log-test"; readonly word: LogTest; readonly condition: Condition }
    | { readonly kind: "skip-other-lines" }
    | { readonly kind: "line"; readonly template: Name | Template }
    | { readonly kind: "columns"; readonly names: readonly Name[] }
  );

export interface LogStatement extends Span {
  readonly kind: "log";
  readonly glob: Name;
  readonly lines: readonly LogLine[];
}
