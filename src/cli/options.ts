import { extname } from "node:path";
import { type Command, InvalidArgumentError, Option } from "commander";
import { tell } from "./streams.js";

export interface OutputOptions<Format extends string> {
  readonly format: Format;
  readonly output?: string;
}

/** The format that a reader expects of a file with each ending. */
const FORMAT_OF_ENDING: Readonly<Record<string, string>> = {
  ".cbaco": "cbaco",
  ".csv": "csv",
  ".html": "html",
  ".json": "json",
  ".md": "markdown",
  ".pdf": "pdf",
  ".sarif": "sarif",
  ".xlsx": "xlsx",
  ".xml": "junit",
};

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
  const expected = FORMAT_OF_ENDING[extname(path ?? "").toLowerCase()];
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
