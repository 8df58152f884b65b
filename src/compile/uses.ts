// Links a policy's `run` effects to the rules and strategies of the files that it uses.
import { checkScript, standardScript } from "../rewrite/scripts.js";
import type { Diagnostic } from "../source/diagnostic.js";
import { whereIs } from "../source/source.js";
import { nearest } from "../source/suggest.js";
import { quoted } from "../source/wording.js";
import type { RunEffect } from "../syntax/policy/ast.js";
import type { Script, Strategy } from "../syntax/strategy/script.js";
import { readImported, type SourceFiles } from "./includes.js";
import type { Policy } from "./policy.js";
import { runEffects } from "./run-effects.js";

export interface LinkedStrategies {
  /** What each `run` effect names. */
  readonly strategies: ReadonlyMap<string, Strategy>;
  /** All that is wrong in the files that the policy uses, and in its `run` effects. All are errors. */
  readonly diagnostics: readonly Diagnostic[];
}

/** Reads the files that a policy uses. It is apart from `compile` so that most policies never load the interpreter. */
export function linkUses(policy: Policy, from: SourceFiles): LinkedStrategies {
  const sources = new Map(
    policy.uses.map((use) => readImported(use, from)).map((each) => [from.identity(each.path), each]),
  );
  const loaded = [...sources.values()].map((source) => checkScript(source, from.read));
  const diagnostics = loaded.flatMap((each) => each.diagnostics);
  const strategies = new Map<string, Strategy>();
  if (diagnostics.length > 0) return { strategies, diagnostics };
  const scripts = loaded.map(({ script }) => script);
  for (const effect of runEffects(policy)) {
    const found = resolve(effect, scripts);
    if ("code" in found) diagnostics.push(found);
    else strategies.set(effect.name.text, found);
  }
  return { strategies, diagnostics };
}

function resolve({ name }: RunEffect, scripts: readonly Script[]): Strategy | Diagnostic {
  const standard = standardScript();
  const builtIn = standard.strategy(name.text);
  const own = new Map<string, Strategy>();
  for (const script of scripts) {
    const strategy = script.strategy(name.text);
    if (strategy && strategy.span !== builtIn?.span) own.set(whereIs(strategy.span), strategy);
  }
  const [first = builtIn] = own.values();
  if (first && own.size <= 1) return first;
  if (first) {
    const message = `${quoted(name.text)} is defined both at ${[...own.keys()].slice(0, 2).join(" and at ")}`;
    return { code: "syntax", span: name, message, hint: "rename one of them" };
  }
  if ([...scripts, standard].some((script) => script.rule(name.text))) {
    const hint = "name a strategy that gives the rule its arguments";
    return { code: "arity", span: name, message: `rule ${quoted(name.text)} has parameters`, hint };
  }
  const meant = nearest(
    name.text,
    [...scripts, standard].flatMap((script) => script.names()),
  );
  const hint = meant ? `did you mean ${quoted(meant)}?` : 'bring in the file that defines it with `use "FILE.strat"`';
  return { code: "undeclared", span: name, message: `there is no rule or strategy ${quoted(name.text)}`, hint };
}
