import { CbacoError } from "../../source/error.js";
import { nfc } from "../../source/normal-form.js";
import type { Source } from "../../source/source.js";
import { counted, quoted } from "../../source/wording.js";
import type { Findings } from "./findings.js";
import type { Model } from "./model.js";
import { valuesOf } from "./values.js";

export interface Line {
  /** `p`, `g`, `g2`… */
  readonly kind: string;
  /** As many as the model defines for its kind. */
  readonly values: readonly string[];
  /** The file and line. */
  readonly place: string;
}

/** The lines of the policy files that the model's matcher can see. */
export function readLines(sources: readonly Source[], model: Model, findings: Findings): Line[] {
  const lines: Line[] = [];
  const spellings = new Map<string, string>();
  const called = new Set(model.matcher.calls.map(({ name }) => name));
  if (model.constraints.length > 0) called.add("g");
  for (const source of sources) {
    for (const { kind, values, place } of linesOf(source, model, findings)) {
      if (model.otherPolicies.has(kind)) {
        const drift = values.includes("deny") ? "wider" : "narrower";
        findings.inexact({
          place,
          drift,
          reason: `left out, as the matcher \`m\` does not read ${quoted(kind)} lines`,
        });
      } else if (kind === "p" ? !model.matcher.readsPolicy : !called.has(kind) && !called.has("eval")) {
        findings.warn(place, `left out, as the matcher never reads ${quoted(kind)} lines`);
      } else {
        const names = fitted({ kind, values, place }, model, findings).map((value) => {
          const name = nfc(value);
          if ((spellings.get(name) ?? value) !== value) {
            findings.warn(place, `${quoted(name)} is written in two Unicode forms, which only Casbin keeps apart`);
          }
          if (/[^ -~]/.test(value)) spellings.set(name, value);
          return name;
        });
        lines.push({ kind, values: names, place });
      }
    }
  }
  return lines;
}

function* linesOf(source: Source, model: Model, findings: Findings): Generator<Line> {
  let stray: string | undefined;
  let found = false;
  for (let number = 1; source.lineStart(number) < source.text.length; number++) {
    const text = source.line(number).trim();
    if (text.startsWith("#") || /^[\s,]*$/.test(text)) continue;
    const place = `${source.path}:${number}`;
    const [kind = "", ...values] = valuesOf(text, place);
    if (kind === "p" || model.links.has(kind) || model.otherPolicies.has(kind)) {
      found = true;
      if (/[^\s,]\s+,/.test(text.replace(/"[^"]*"/g, "x"))) {
        const hint = "Go's Casbin keeps it as part of the value, so the line may match nothing there";
        findings.warn(place, "a space before a comma is dropped, as in node-casbin", hint);
      }
      yield { kind, values, place };
    } else {
      stray ??= `${place}: expected a line such as \`p, alice, data, read\`, found ${quoted(text)}`;
      findings.warn(place, "left out, as Casbin skips a line of a kind that the model does not define");
    }
  }
  if (stray && !found) throw new CbacoError(stray, { hint: "Casbin separates values by commas, and by nothing else" });
}

/** Tables exported from a database pad each line with empty values. */
function fitted({ kind, values, place }: Line, model: Model, findings: Findings): readonly string[] {
  const { policy } = model.fields;
  const width = model.links.get(kind) ?? policy.length;
  if (values.length >= width && values.slice(width).every((value) => value === "")) return values.slice(0, width);
  if (kind === "p" && values.length === width - 1 && policy.at(-1) === "eft") {
    findings.warn(place, "a line with no effect allows, as in node-casbin");
    return [...values, "allow"];
  }
  const wanted = `the model gives ${quoted(kind)} ${counted(width, "field")}`;
  throw new CbacoError(`${place}: the line has ${counted(values.length, "value")}, but ${wanted}`, {
    hint: "check that the model belongs to this policy, and put a value that holds a comma in quotes",
  });
}
