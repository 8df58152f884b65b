// Loads `.strat` files, with the standard rules in scope.

import { readdirSync } from "node:fs";
import { packageFile } from "../files/package.js";
import { readSource } from "../files/text-file.js";
import type { PortGraph } from "../portgraph/port-graph.js";
import { CbacoError } from "../source/error.js";
import { Source, type Span } from "../source/source.js";
import { counted, quoted } from "../source/wording.js";
import { suggestion } from "../syntax/strategy/fault.js";
import { type LoadedScript, type Read, ScriptLoader } from "../syntax/strategy/loader.js";
import type { Rule, Script, Strategy } from "../syntax/strategy/script.js";

let loader: ScriptLoader | undefined;

/** Every `.strat` file under `policies/std/`, named so wherever cbaco is installed. */
export function standardSources(): Source[] {
  const names = readdirSync(packageFile("policies", "std")).filter((name) => name.endsWith(".strat"));
  return names.sort().map((name) => new Source(`std/${name}`, readSource(packageFile("policies", "std", name)).text));
}

/** Reads a script and the files it uses, with the standard rules in scope, and reports all that is wrong. */
export function checkScript(source: Source, read: Read = readSource): LoadedScript {
  loader ??= new ScriptLoader(standardSources());
  return loader.load(source, read);
}

/** As `checkScript`, for a script that is to run. */
export function loadScript(source: Source, read: Read = readSource): Script {
  const { script, diagnostics } = checkScript(source, read);
  if (diagnostics.length === 0) return script;
  throw new CbacoError(`cannot run ${source.path}: it has ${counted(diagnostics.length, "error")}`, { diagnostics });
}

/** The script's main strategy, or else the strategy or rule that is named. */
export function mainOf(script: Script, path: string, name?: string): Strategy {
  const strategy = name === undefined ? script.main : script.strategy(name);
  if (strategy) return strategy;
  if (name === undefined) {
    throw new CbacoError(`${path} has no main strategy`, { hint: "end it with one, such as `repeat(one(RULE))`" });
  }
  const message = `${path} has no strategy ${quoted(name)}, and no such rule without parameters`;
  throw new CbacoError(message, { hint: suggestion(name, script.names()) });
}

export function standardScript(): Script {
  return loadScript(new Source("std", ""));
}

/**
 * A rule that a program writes: `text` is what follows a rule's name, such as `($who) { match p: P { ent == $who } }`.
 * Traces and the change feed give it the label and the span. Pass users' text as parameters, never within `text`.
 */
export function ruleFromText(text: string, label: string, span?: Span): Rule {
  const rule = loadScript(new Source(label, `rule generated${text}`)).rule("generated") as Rule;
  return { ...rule, name: label, span: span ?? rule.span };
}

/** The node types that rules look for, but that nothing declares, holds or adds: most likely slips. */
export function absentTypes(rules: readonly Rule[], script: Script, graph: PortGraph): { rule: Rule; type: string }[] {
  if (rules.some(({ updates }) => updates.some(({ attribute }) => attribute === "type"))) return [];
  const known = new Set(rules.flatMap(({ newNodes }) => newNodes.map(({ type }) => type)));
  return rules.flatMap((rule) =>
    rule.match.nodes.flatMap(({ type }) => {
      if (type === undefined || known.has(type) || script.portsOf(type) || graph.index(type).nodes.size > 0) return [];
      known.add(type);
      return { rule, type };
    }),
  );
}
