// What is wrong in the policy itself: broken assertions, conflicts, and the findings of `check`.
import type { PolicyFault } from "../../../simulate/records/records.js";
import { type Diagnostic, SEVERITY } from "../../../source/diagnostic.js";
import { figure } from "../../../source/wording.js";
import type { Audit } from "../audit.js";
import { aside, type Message, messageList, type Section } from "./parts.js";

export function policyFaultSections({ simulation: { records }, recorder }: Audit): Section[] {
  const message = ({ event, time, span, message, reasons }: PolicyFault): Message => {
    const byClock = time === undefined ? "from the start" : `at ${recorder.times.short(time)}`;
    const details = reasons.map(({ span, fact }) => ({ span, text: fact }));
    return { tone: "error", label: event === undefined ? byClock : `at event ${event}`, text: message, span, details };
  };
  const kinds = [
    ["assertions", "Broken assertions", "What the policy says must always hold of who may do what, and did not."],
    ["conflicts", "Conflicts", "The policy both permits and bans the same thing."],
  ] as const;
  return kinds
    .filter(([id]) => records[id].length > 0)
    .map(([id, label, meaning]) => ({
      id,
      label,
      title: `${label} (${figure(records[id].length)})`,
      content: [aside(meaning), messageList(records[id], message, "cbaco simulate --all")],
    }));
}

export function findingSection({ findings }: Audit): Section | undefined {
  if (findings.length === 0) return undefined;
  const gravestFirst = ["error", "warning", "note"].flatMap((severity) =>
    findings.filter(({ code }) => SEVERITY[code] === severity),
  );
  const content = [
    aside("For the policy's author: what `cbaco check` finds in the policy as written, before any event."),
    messageList(gravestFirst, findingMessage, "cbaco check --all"),
  ];
  return { id: "findings", label: "Findings", title: `Findings in the policy (${figure(findings.length)})`, content };
}

function findingMessage({ code, message, span, related = [], hint }: Diagnostic): Message {
  const details = related.map(({ span, message }) => ({ span, text: message }));
  return { tone: SEVERITY[code], label: `${SEVERITY[code]}: ${code}`, text: message, span, details, hint };
}
