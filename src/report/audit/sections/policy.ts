import type { PolicyFault } from "../../../simulate/records/records.js";
import { type Diagnostic, SEVERITY } from "../../../source/diagnostic.js";
import { figure } from "../../../source/wording.js";
import { html } from "../../page/html.js";
import type { Audit } from "../audit.js";
import { aside, type Message, messageList, type Section } from "./parts.js";

export function breachSection({ simulation: { records, state } }: Audit): Section {
  const stated = state.policy.assertions.length > 0;
  const kinds = [
    [
      "Broken assertions",
      records.assertions,
      stated ? "Every assertion held throughout." : "The policy has no assertions.",
    ],
    ["Conflicts", records.conflicts, "No permit met a ban."],
  ] as const;
  const content = kinds.map(([title, breaches, none]) => [
    html`<h3>${title} (${figure(breaches.length)})</h3>`,
    breaches.length === 0 ? aside(none) : messageList(breaches, breachMessage, "cbaco simulate --all"),
  ]);
  return { id: "assertions", label: "Assertions", title: "Assertions and conflicts", content };
}

function breachMessage({ event, span, message, reasons }: PolicyFault): Message {
  const label = event === undefined ? "from the start" : `at event ${event}`;
  return {
    tone: "error",
    label,
    text: message,
    span,
    details: reasons.map(({ span, fact }) => ({ span, text: fact })),
  };
}

export function findingSection({ findings }: Audit): Section {
  const gravestFirst = ["error", "warning", "note"].flatMap((severity) =>
    findings.filter(({ code }) => SEVERITY[code] === severity),
  );
  const content =
    findings.length === 0
      ? aside("`cbaco check` finds nothing wrong in the policy as written.")
      : [
          aside("What `cbaco check` finds in the policy as written, before any event."),
          messageList(gravestFirst, findingMessage, "cbaco check --all"),
        ];
  return { id: "findings", label: "Findings", title: `Findings in the policy (${figure(findings.length)})`, content };
}

function findingMessage({ code, message, span, related = [], hint }: Diagnostic): Message {
  const details = related.map(({ span, message }) => ({ span, text: message }));
  return { tone: SEVERITY[code], label: `${SEVERITY[code]}: ${code}`, text: message, span, details, hint };
}
