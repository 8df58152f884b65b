import { CbacoError } from "../../source/error.js";
import type { Source } from "../../source/source.js";
import { quoted } from "../../source/wording.js";
import type { Findings } from "./findings.js";

/** The right side of a line `name = value`. */
export interface Definition {
  readonly value: string;
  /** The file and line. */
  readonly place: string;
}

export type Config = ReadonlyMap<string, ReadonlyMap<string, Definition>>;

/** The sections of a model file. As in Casbin, `#` and `;` start a comment anywhere, and a final `\` joins lines. */
export function readConfig(source: Source, findings: Findings): Config {
  const sections = new Map<string, Map<string, Definition>>();
  let section: Map<string, Definition> | undefined;
  for (const { value: line, place } of joinedLines(source)) {
    if (isHeading(line)) {
      const name = line.slice(1, -1);
      if (sections.has(name)) throw new CbacoError(`${place}: the section ${quoted(line)} comes twice`);
      section = new Map();
      sections.set(name, section);
      continue;
    }
    const equals = line.indexOf("=");
    if (equals < 0 || !section) {
      throw new CbacoError(`${place}: expected ${section ? "`name = value`" : "a section"}, found ${quoted(line)}`, {
        hint: section
          ? "a line that goes on must end in `\\`"
          : "the first file is the model, which starts with `[request_definition]`",
      });
    }
    const key = line.slice(0, equals).trim();
    if (!/^\w+$/.test(key)) {
      throw new CbacoError(`${place}: expected a name before \`=\`, found ${quoted(key)}`, {
        hint: "a line that goes on must end in `\\`",
      });
    }
    const earlier = section.get(key);
    if (earlier)
      findings.warn(earlier.place, `left out, as ${quoted(key)} is defined again, and Casbin takes the last`);
    section.set(key, { value: line.slice(equals + 1).trim(), place });
  }
  return sections;
}

function isHeading(line: string): boolean {
  return line.startsWith("[") && line.endsWith("]");
}

function* joinedLines(source: Source): Generator<Definition> {
  let open: Definition | undefined;
  for (let number = 1; source.lineStart(number) < source.text.length; number++) {
    const line = source
      .line(number)
      .replace(/[#;].*/s, "")
      .trim();
    if (line === "") continue;
    if (open && isHeading(line)) {
      yield open;
      open = undefined;
    }
    const goesOn = line.endsWith("\\");
    const text = goesOn ? line.slice(0, -1).trim() : line;
    open = open ? { ...open, value: `${open.value} ${text}` } : { value: text, place: `${source.path}:${number}` };
    if (goesOn) continue;
    yield open;
    open = undefined;
  }
  if (open) yield open;
}
