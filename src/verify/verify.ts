// Judges every history of a policy at once: finds its properties, and shares the time among their searches.
import type { Policy } from "../compile/policy.js";
import type { Simulation } from "../simulate/simulation.js";
import { CbacoError } from "../source/error.js";
import { logExtrasOf } from "./model/log-extras.js";
import { Start } from "./model/start.js";
import { type Property, propertiesOf } from "./property.js";
import { type Outcome, PropertySearch, type Shared } from "./property-search.js";
import { Replayer } from "./replay.js";
import { Budget } from "./search/budget.js";

export interface VerifyOptions {
  /** The most events in a history. */
  readonly depth?: number | undefined;
  /** For all properties together, in milliseconds. */
  readonly timeout?: number | undefined;
  /** Whether events that are not granted are moves too. */
  readonly anyEvent?: boolean | undefined;
  onProgress?(property: Property, budget: Budget): void;
}

export type Verdict = Outcome & { readonly property: Property };

export interface Verification {
  readonly start: Start;
  readonly replayer: Replayer;
  readonly anyEvent: boolean;
  readonly verdicts: readonly Verdict[];
  readonly silenced: readonly Property[];
}

/** Searches from the state of a simulation, which must keep more than totals. */
export function verify(from: Simulation, options: VerifyOptions): Verification {
  const { properties, silenced } = propertiesOf(from.policy);
  if (properties.length === 0) throw nothingToVerify(from.policy, silenced);
  const anyEvent = options.anyEvent === true;
  const start = new Start(from);
  const shared: Shared = { start, replayer: new Replayer(start, anyEvent), anyEvent, depth: options.depth ?? Infinity };
  const end = Date.now() + (options.timeout ?? Infinity);
  const verdicts = new Map<Property, Verdict>();
  // Each gets an equal share of the time, and then those that ran out share what the others left.
  for (let round = 0, open = properties; round < 2; round++) {
    for (const [at, property] of open.entries()) {
      const budget = new Budget(Date.now() + (end - Date.now()) / (open.length - at), (progress) =>
        options.onProgress?.(property, progress),
      );
      const [earlier, verdict] = [verdicts.get(property), { ...judge(shared, property, budget), property }];
      if (earlier?.result !== "bounded" || verdict.result !== "bounded" || verdict.depth >= earlier.depth)
        verdicts.set(property, verdict);
    }
    open = [...verdicts.values()].flatMap((each) =>
      each.result === "bounded" && each.limit === "time" && end !== Infinity && Date.now() < end ? each.property : [],
    );
  }
  return { ...shared, verdicts: [...verdicts.values()], silenced };
}

/** A proof must also hold for the groups and the attempts that the policy's `log` statements allow. */
function judge(shared: Shared, property: Property, budget: Budget): Outcome {
  const plain = new PropertySearch(shared, property, budget).run();
  const extras = logExtrasOf(shared.start.state.policy);
  if (plain.result !== "proved" || !extras) return plain;
  const wider = new PropertySearch({ ...shared, extras }, property, budget).run();
  return wider.result === "proved" ? plain : wider;
}

function nothingToVerify({ files, nevers, obligations }: Policy, silenced: readonly Property[]): CbacoError {
  const reasons = [
    ...(nevers.length > 0 ? ["`never` rules are about logs, and left out"] : []),
    ...(obligations.length > silenced.length ? ["a duty for `anyone` has no holder to permit"] : []),
    ...(silenced.length > 0 ? ["accountability is silenced"] : []),
  ];
  return new CbacoError(`there is nothing to verify in ${files[0]?.source.path}`, {
    hint: [...reasons, "an `assert` says what must stay true, as in `assert nobody in clerk and auditor`"].join("; "),
  });
}
