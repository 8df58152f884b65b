// What `cbaco fmt` does to one file.
import type { Diagnostic } from "../../source/diagnostic.js";
import { STRATEGY_FILE } from "../../source/endings.js";
import { CbacoError } from "../../source/error.js";
import type { Source } from "../../source/source.js";
import { counted } from "../../source/wording.js";
import { parsePolicy } from "../policy/parse.js";
import { parseStrategyFile } from "../strategy/parse.js";
import { policyPieces } from "./policy-pieces.js";
import { print } from "./print.js";
import { strategyPieces } from "./strategy-pieces.js";

/** The tidy text of a policy or a strategy file, told apart by its ending. Only spaces and line ends change. */
export function formatSource(source: Source): string {
  if (STRATEGY_FILE.test(source.path)) {
    const { comments, diagnostics } = parseStrategyFile(source);
    refuseMistakes(source, diagnostics);
    return print(source, strategyPieces(source), comments);
  }
  const { file, diagnostics } = parsePolicy(source);
  refuseMistakes(source, diagnostics);
  return print(source, policyPieces(file), file.comments);
}

function refuseMistakes({ path }: Source, diagnostics: readonly Diagnostic[]): void {
  if (diagnostics.length === 0) return;
  throw new CbacoError(`cannot format ${path}: it has ${counted(diagnostics.length, "syntax error")}`, { diagnostics });
}
