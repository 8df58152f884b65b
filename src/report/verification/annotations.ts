// `verify` as findings, for SARIF and for GitHub's annotations.
import type { Severity } from "../../source/diagnostic.js";
import type { Verification } from "../../verify/verify.js";
import type { Annotation, Rule } from "../findings/checked.js";
import { boundWords, caveats, eventWords, lengthWords, propertyWords, remarksOn } from "./wording.js";

const CODES = {
  assertion: "assertion-can-fail",
  conflict: "conflict-can-arise",
  accountability: "accountability",
} as const;

function rule(code: string, severity: Severity, summary: string): Rule {
  return { code, severity, summary, markdown: summary };
}

export const VERIFY_RULES: readonly Rule[] = [
  rule(CODES.assertion, "error", "Some history of granted events breaks an assertion."),
  rule(CODES.conflict, "error", "After some history of granted events, a permit meets a ban."),
  rule(
    CODES.accountability,
    "error",
    "After some history of granted events, a duty is pending that its holder may not do.",
  ),
  rule("bounded", "warning", "No history was found that breaks a property, and no proof either."),
  rule("unguarded-reaction", "note", "A proof leaves out the events that fire a reaction without being granted."),
];

export function annotationsOf(verification: Verification): Annotation[] {
  const { policy } = verification.start.state;
  return verification.verdicts.flatMap((verdict): Annotation[] => {
    const { span, kind } = verdict.property;
    const [subject, related] = [propertyWords(verdict), caveats(verdict)];
    if (verdict.result === "bounded") {
      return [{ code: "bounded", severity: "warning", span, message: `${subject}: ${boundWords(verdict)}`, related }];
    }
    if (verdict.result === "proved") {
      const message = `${subject}: proved, for granted events only`;
      return related.length > 0 ? [{ code: "unguarded-reaction", severity: "note", span, message, related }] : [];
    }
    const { steps, fault } = verdict.history;
    const story = steps.map((step) => {
      const remarks = remarksOn(step, verdict, policy);
      const words = [
        eventWords(step, verification),
        ...remarks.slice(step.permit ? 1 : 0).map(({ message }) => message),
      ];
      return {
        span: remarks[0]?.span ?? span,
        message: `${step.event ? `${step.event.number}. ` : ""}${words.join("; ")}`,
      };
    });
    const message = `${subject}: broken ${lengthWords(verdict, verification)}: ${fault.message}`;
    return [{ code: CODES[kind], severity: "error", span, message, related: story }];
  });
}
