// The library's `verify`.
import type { Policy } from "../compile/policy.js";
import { plainClock } from "../history/time.js";
import { verificationData } from "../report/verification/data.js";
import type { EngineMaker } from "../simulate/engine.js";
import { Simulation } from "../simulate/simulation.js";
import { CbacoError } from "../source/error.js";
import { verify } from "../verify/verify.js";
import { withPlaces } from "./arguments.js";
import type { VerifiedProperty, VerifyOptions } from "./policy-types.js";

/** With no simulation, from the policy as written. */
export function verifyFrom(
  policy: Policy,
  engine: EngineMaker,
  from: Simulation | undefined,
  options: VerifyOptions | undefined,
): VerifiedProperty[] {
  const { depth, timeout, anyEvent } = options ?? {};
  if (depth !== undefined && !(Number.isInteger(depth) && depth >= 0))
    throw new CbacoError("`depth` must be a whole number");
  if (timeout !== undefined && !(typeof timeout === "number" && timeout > 0)) {
    throw new CbacoError("`timeout` must be a number of milliseconds, above zero");
  }
  return withPlaces(() => {
    const start = from ?? new Simulation(policy, { clock: plainClock("date"), engine, keeps: "open" });
    return verificationData(verify(start, { depth, timeout, anyEvent })).properties;
  });
}
