// Findings as SARIF, for code scanning.
import { isAbsolute, sep } from "node:path";
import { pathToFileURL } from "node:url";
import type { Fix } from "../../source/diagnostic.js";
import type { Source, Span } from "../../source/source.js";
import type { Output } from "../output.js";
import type { Annotation, Rule } from "./checked.js";
import { rangeOf } from "./json.js";
import { plainText } from "./manual.js";

const SCHEMA = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

/** SARIF 2.1.0, with one result a line. */
export function writeSarif(
  annotations: readonly Annotation[],
  output: Output,
  version: string,
  rules: readonly Rule[],
): void {
  const tool = { driver: { name: "cbaco", version, rules: rules.map(rule) } };
  const indexes = new Map(rules.map(({ code }, index) => [code, index]));
  output.write(`{"$schema":"${SCHEMA}","version":"2.1.0","runs":[{\n"tool":${JSON.stringify(tool)},\n`);
  output.write('"columnKind":"utf16CodeUnits",\n"results":[');
  annotations.forEach((annotation, index) => {
    output.write(`${index > 0 ? "," : ""}\n${JSON.stringify(result(annotation, indexes.get(annotation.code)))}`);
  });
  output.write("\n]}]}\n");
}

function rule(entry: Rule): object {
  return {
    id: entry.code,
    shortDescription: { text: withBraces(entry.summary) },
    fullDescription: { text: withBraces(entry.markdown.split("\n")[0] ?? "") },
    help: { text: plainText(entry), markdown: entry.markdown },
    defaultConfiguration: { level: entry.severity },
  };
}

function result(
  { code, severity, message, span, related = [], hint, fix }: Annotation,
  ruleIndex: number | undefined,
): object {
  return {
    ruleId: code,
    ruleIndex,
    level: severity,
    message: messageOf(hint ? `${message}\nhelp: ${hint}` : message),
    locations: [location(span)],
    relatedLocations: related.map((other, id) => ({ id, ...location(other.span), message: messageOf(other.message) })),
    fixes: fix && [fixOf(fix, span.source)],
  };
}

/** SARIF reads `[text](target)` in a message as a link, which a user's name must not become. */
function messageOf(text: string): object {
  return { text: withBraces(text.includes("](") ? text.replace(/[\\[\]]/g, "\\$&") : text) };
}

/** A single brace would start or end a placeholder, such as `{0}`. */
function withBraces(text: string): string {
  return text.replace(/[{}]/g, "$&$&");
}

function fixOf({ title, edits }: Fix, source: Source): object {
  const replacements = edits.map((edit) => ({ deletedRegion: region(edit), insertedContent: { text: edit.text } }));
  return { description: messageOf(title), artifactChanges: [{ artifactLocation: artifact(source), replacements }] };
}

function location(span: Span): object {
  return { physicalLocation: { artifactLocation: artifact(span.source), region: region(span) } };
}

function artifact({ path }: Source): object {
  return { uri: isAbsolute(path) ? pathToFileURL(path).href : path.split(sep).map(encodeURIComponent).join("/") };
}

function region(span: Span): object {
  const { line, column, endLine, endColumn } = rangeOf(span);
  return { startLine: line, startColumn: column, endLine, endColumn };
}
