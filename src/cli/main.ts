import { Command, CommanderError } from "commander";
import { packageVersion } from "../files/package.js";
import { onGuessedEncoding } from "../files/text-file.js";
import { diagnosticText } from "../report/snippet.js";
import { CbacoError } from "../source/error.js";
import { counted } from "../source/wording.js";
import { addCommands } from "./command-list.js";
import { paintFor, tell, withOutput, writeStandardError } from "./streams.js";

const MOST_DIAGNOSTICS = 20;
/** These leave nothing running. Left to end by itself, Node would first finish collecting garbage: a tenth of such a run. */
const ENDS_AT_ONCE = ["check", "query", "relations"];

async function main(args: string[]): Promise<void> {
  onGuessedEncoding((path) => {
    const hint = "if names come out wrong, save it as UTF-8";
    tell({ severity: "warning", message: `${path} is not UTF-8, and was read as Windows-1252`, hint });
  });
  const program = new Command("cbaco")
    .description("Lint access policies, ask who can do what, and replay logs to see which duties were met.")
    .version(packageVersion())
    .addHelpText("after", "\nTo start: cbaco init, and then cbaco simulate history.json")
    .configureOutput({
      writeOut: (text) => void withOutput(undefined, (output) => output.write(text)).catch(fail),
      writeErr: writeStandardError,
    })
    .configureHelp({ subcommandTerm: (command) => command.name() })
    .showHelpAfterError("help: add --help to see the usage")
    .exitOverride();
  await addCommands(program, args[0]);
  await program.parseAsync(args, { from: "user" });
}

function explain(error: unknown): void {
  if (!(error instanceof CbacoError)) {
    const message = `internal error: ${error instanceof Error ? error.message : String(error)}`;
    tell({ severity: "error", message, hint: "this is a fault in cbaco; CBACO_DEBUG=1 prints where it happened" });
    if (process.env.CBACO_DEBUG && error instanceof Error) writeStandardError(`${error.stack}\n`);
    return;
  }
  for (const diagnostic of error.diagnostics.slice(0, MOST_DIAGNOSTICS)) {
    writeStandardError(`${diagnosticText(diagnostic, paintFor(2))}\n`);
  }
  const more = error.diagnostics.length - MOST_DIAGNOSTICS;
  if (more > 0)
    tell({ severity: "note", message: `${counted(more, "more error")} not shown; \`cbaco check\` has them all` });
  tell({ severity: "error", message: error.message, span: error.span, hint: error.hint });
}

function fail(error: unknown): void {
  if (error instanceof CommanderError && error.exitCode === 0) return;
  if (!(error instanceof CommanderError)) explain(error);
  process.exitCode = 2;
}

const args = process.argv.slice(2);
void main(args)
  .catch(fail)
  .then(() => ENDS_AT_ONCE.includes(args[0] ?? "") && process.exit());
