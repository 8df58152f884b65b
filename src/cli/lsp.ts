import { type Command, Option } from "commander";
import { addExamples } from "./options.js";

export function register(program: Command): void {
  const command = program
    .command("lsp")
    .description("serve an editor with the Language Server Protocol")
    .option("--stdio", "talk over standard input and output, as it always does")
    // VS Code's client adds this, and the protocol's library reads it.
    .addOption(new Option("--clientProcessId <id>").hideHelp())
    .action(async () => (await import("../lsp/server.js")).serve(process.stdin, process.stdout));
  addExamples(command, "cbaco lsp --stdio");
}
