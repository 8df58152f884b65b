import { posix } from "node:path";
import { decideText } from "../../src/analysis/decision.js";
import { PolicyState } from "../../src/analysis/state/policy-state.js";
import { compile } from "../../src/compile/compile.js";
import type { SourceFiles } from "../../src/compile/includes.js";
import { CbacoError } from "../../src/source/error.js";
import { placeOf, Source } from "../../src/source/source.js";

/** Sources held in memory. */
export function filesOf(texts: Record<string, string>): SourceFiles {
  return {
    identity: (path) => posix.normalize(path),
    read(path) {
      const text = texts[posix.normalize(path)];
      if (text === undefined) throw new CbacoError(`cannot read ${path}: no such file or folder`);
      return new Source(path, text);
    },
  };
}

/** Compiles `text` as policy.cbaco, beside these other files. */
export function compiled(text: string, others: Record<string, string> = {}) {
  return compile(new Source("policy.cbaco", text), filesOf({ ...others, "policy.cbaco": text }));
}

/** A policy that must compile, and its state as written. */
export function policyFrom(text: string, others: Record<string, string> = {}) {
  const { policy, diagnostics } = compiled(text, others);
  const [first] = diagnostics;
  if (first) throw new Error(`line ${placeOf(first.span).line}: ${first.message}\n${text}`);
  const state = new PolicyState(policy);
  const decide = (principal: string, action: string, resource: string) =>
    decideText(state, principal, action, resource);
  return { policy, state, decide };
}
