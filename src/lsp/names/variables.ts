// Where a statement or a rule binds and uses its variables.
import type { Source, Span } from "../../source/source.js";
import { variablesIn } from "../../syntax/nodes.js";
import type { Statement } from "../../syntax/policy/ast.js";
import { isStrategy, itemsOf, spanAt, statementsOf } from "../workspace/parsed.js";
import type { Mention } from "./mention.js";

/** The variables of the statement or rule at an offset. Each stands on its name alone, without `$` and braces. */
export function variablesAround(source: Source, offset: number): Mention[] {
  if (isStrategy(source)) {
    const rule = spanAt(itemsOf(source), source, offset);
    if (rule?.kind !== "rule") return [];
    return rule.parameters
      .map((parameter) => mention(parameter, parameter.text, true))
      .concat(variablesIn(rule).map((variable) => mention(variable, variable.name, false)));
  }
  const statement = spanAt(statementsOf(source), source, offset);
  // The holes of a log's templates are columns.
  if (!statement || statement.kind === "log") return [];
  const binder = binderOf(statement);
  const binding = new Map(
    binder &&
      variablesIn(binder)
        .reverse()
        .map((variable) => [variable.name, variable]),
  );
  return variablesIn(statement).map((each) => mention(each, each.name, binding.get(each.name) === each));
}

/** The part in which a variable's first mention gives it its value. */
function binderOf(statement: Statement): Span | undefined {
  if (statement.kind === "obligation") return statement.after;
  if (statement.kind === "on-violated") return undefined;
  return statement.kind === "category" ? (statement.when ?? statement) : statement;
}

function mention({ source, start, end }: Span, name: string, declares: boolean): Mention {
  const braces = source.text[start + 1] === "{" ? 1 : 0;
  const text = name.replace(/^\$/, "");
  return { kind: "variable", source, start: start + 1 + braces, end: end - braces, text, declares };
}
