import { type Command, InvalidArgumentError, Option } from "commander";
import { tell } from "./streams.js";

export interface OutputOptions<Format extends string> {
  readonly format: Format;
  readonly output?: string;
}

/** The endings that promise a format, which has the same name unless it is in `FORMAT_OF_ENDING`. */
const KNOWN_ENDING = /\.(cbaco|csv|dot|graphml|gv|html?|json|md|pdf|png|sarif|svg|tlp|xlsx|xml)$/;
const FORMAT_OF_ENDING: Readonly<Record<string, string>> = { gv: "dot", htm: "html", md: "markdown", xml: "junit" };

/** `--format`, whose default is the first choice. */
export function formatOption(formats: readonly string[]): Option {
  return new Option("--format <format>", "how to print the result").choices(formats).default(formats[0]);
}

/** `--format` and `-o`. */
export function addOutputOptions(command: Command, formats: readonly string[]): Command {
  return command
    .addOption(formatOption(formats))
    .option("-o, --output <file>", "write the result to a file, whole or not at all")
    .hook("postAction", () => {
      if (command.getOptionValueSource("format") === "default") noteMisleadingEnding(command.opts().output, formats);
    });
}

/** Says so if the first of `formats` went into a file whose name promises another, as with text in `duties.csv`. */
export function noteMisleadingEnding(path: string | undefined, formats: readonly string[]): void {
  const ending = KNOWN_ENDING.exec(path?.toLowerCase() ?? "")?.[1];
  const expected = ending && (FORMAT_OF_ENDING[ending] ?? ending);
  const [written, ...others] = formats;
  if (expected === undefined || expected === written) return;
  const offered = others.includes(expected) ? [expected] : others;
  tell({
    severity: "note",
    message: `${path} was written as ${written}, whatever its ending`,
    hint: offered.length > 0 ? `add \`--format ${offered.join("|")}\`` : undefined,
  });
}

export function addExamples(command: Command, ...examples: string[]): Command {
  const title = examples.length === 1 ? "Example" : "Examples";
  return command.addHelpText("after", `\n${title}:\n${examples.map((line) => `  ${line}`).join("\n")}`);
}

/** Whether `--trace` asks for the page and not for JSON. */
export function isPage(path: string): boolean {
  return /\.html?$/i.test(path);
}

export function wholeNumber(text: string): number {
  if (!/^\d+$/.test(text) || !Number.isSafeInteger(Number(text)))
    throw new InvalidArgumentError("It must be a whole number.");
  return Number(text);
}
