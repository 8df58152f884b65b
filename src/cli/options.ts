import { type Command, InvalidArgumentError, Option } from "commander";

export interface OutputOptions<Format extends string> {
  readonly format: Format;
  readonly output?: string;
}

/** `--format`, whose default is the first choice, and `-o`. */
export function addOutputOptions(
  command: Command,
  formats: readonly string[],
  output: string = "write the result to a file, whole or not at all",
): Command {
  return command
    .addOption(new Option("--format <format>", "how to print the result").choices(formats).default(formats[0]))
    .option("-o, --output <file>", output);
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
