import { checkPolicy as findingsOf } from "../analysis/checks/check.js";
import { PolicyGraph } from "../analysis/graph/policy-graph.js";
import { PolicyState } from "../analysis/state/policy-state.js";
import { compile, compileOrRefuse, refuse } from "../compile/compile.js";
import type { Policy as CompiledPolicy } from "../compile/policy.js";
import { hasUses } from "../compile/run-effects.js";
import { type LinkedStrategies, linkUses } from "../compile/uses.js";
import { DISK } from "../files/disk.js";
import { graphologyCopy } from "../portgraph/graphology.js";
import { monitorAlone } from "../simulate/engine.js";
import { graphEngine } from "../simulate/graph-engine.js";
import { SEVERITY } from "../source/diagnostic.js";
import { CbacoError } from "../source/error.js";
import { placeOf, Source } from "../source/source.js";
import { withPlaces } from "./arguments.js";
import { monitorOf } from "./monitor.js";
import type { Finding, Policy, PolicySource } from "./policy-types.js";
import { questionsOn } from "./questions.js";
import { verifyFrom } from "./verify.js";

/** Compiles a policy. Throws a `CbacoError` with the first mistake if it does not compile. */
export function loadPolicy(source: PolicySource): Policy {
  return withPlaces(() => {
    const root = sourceOf(source);
    const policy = compileOrRefuse(root, DISK);
    const { strategies, diagnostics } = linked(policy);
    refuse(root.path, diagnostics);
    const state = new PolicyState(policy);
    const engine = strategies.size === 0 ? monitorAlone : graphEngine({ strategies });
    return {
      ...questionsOn(() => state),
      verify: (options) => verifyFrom(policy, engine, undefined, options),
      graph() {
        const { graph } = new PolicyGraph(state);
        return graphologyCopy(graph.nodes, graph.edges);
      },
      monitor: (options) => monitorOf(policy, engine, options),
    };
  });
}

/** What `cbaco check` finds, the mistakes of a policy that does not compile included. */
export function checkPolicy(source: PolicySource): Finding[] {
  return withPlaces(() => {
    const compiled = compile(sourceOf(source), DISK);
    const diagnostics = findingsOf(compiled).concat(linked(compiled.policy).diagnostics);
    return diagnostics.map(({ code, message, span }) => ({
      code,
      severity: SEVERITY[code],
      message,
      ...placeOf(span),
    }));
  });
}

function linked(policy: CompiledPolicy): LinkedStrategies {
  return hasUses(policy) ? linkUses(policy, DISK) : { strategies: new Map(), diagnostics: [] };
}

function sourceOf(source: PolicySource): Source {
  if (typeof source === "string") return DISK.read(source);
  if (typeof source?.text !== "string") throw new CbacoError("a policy is given as a path, or as `{ text }`");
  return new Source(source.path ?? "policy.cbaco", source.text.replace(/^\ufeff/, ""));
}
