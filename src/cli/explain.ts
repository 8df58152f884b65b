import { readFileSync } from "node:fs";
import type { Command } from "commander";
import { packageFile } from "../files/package.js";
import { type Entry, entriesOf, plainText } from "../report/findings/manual.js";
import { SEVERITY } from "../source/diagnostic.js";
import { CbacoError } from "../source/error.js";
import { nearest } from "../source/suggest.js";
import { quoted } from "../source/wording.js";
import { addExamples } from "./options.js";
import { withOutput } from "./streams.js";

export function register(program: Command): void {
  const command = program
    .command("explain")
    .description("say what a finding of `check` means, and how to mend it")
    .argument("[code]", "the finding's code (default: list them all)")
    .action(explain);
  addExamples(command, "cbaco explain ban-not-inherited");
}

export function readManual(): Entry[] {
  return entriesOf(readFileSync(packageFile("docs", "findings.md"), "utf8"));
}

async function explain(wanted: string | undefined): Promise<void> {
  const manual = readManual();
  const entry = manual.find(({ code }) => code === wanted);
  if (wanted !== undefined && !entry) {
    const meant = nearest(wanted, Object.keys(SEVERITY));
    const hint = meant ? `did you mean ${quoted(meant)}?` : "`cbaco explain` lists them";
    throw new CbacoError(`there is no finding ${quoted(wanted)}`, { hint });
  }
  const width = Math.max(...manual.map(({ code }) => code.length));
  await withOutput(undefined, ({ write, paint }) => {
    if (entry) write(`${paint.bold(`${SEVERITY[entry.code]}[${entry.code}]`)}\n\n${plainText(entry)}\n`);
    for (const { code, summary } of entry ? [] : manual) {
      write(`${paint.bold(code.padEnd(width))}  ${SEVERITY[code].padEnd(7)}  ${summary}\n`);
    }
  });
}
