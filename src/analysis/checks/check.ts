import { type Compiled, inSourceOrder } from "../../compile/compile.js";
import type { Diagnostic } from "../../source/diagnostic.js";
import { assertionFailed } from "./assertion-failed.js";
import { conflict } from "./conflict.js";
import { Subject } from "./support/subject.js";

const CHECKS: readonly ((subject: Subject) => Diagnostic[])[] = [conflict, assertionFailed];

/** Every finding, in source order. A policy that does not compile has only its errors, since the rest could mislead. */
export function checkPolicy({ policy, diagnostics }: Compiled): Diagnostic[] {
  if (diagnostics.length > 0) return diagnostics.slice();
  const subject = new Subject(policy);
  const findings = CHECKS.flatMap((check) => check(subject));
  return inSourceOrder(findings, policy);
}
