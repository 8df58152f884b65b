// The kinds of log that are recognised by their content. Each is a `log` statement in policies/std/logs/.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { packageFile } from "../files/package.js";
import type { Diagnostic } from "../source/diagnostic.js";
import { CbacoError } from "../source/error.js";
import { Source } from "../source/source.js";
import { describeLog, type PlainLog, plainLog } from "../syntax/policy/log-description.js";
import { parsePolicy } from "../syntax/policy/parse.js";

let known: readonly PlainLog[] | undefined;

/** They are parsed on first use, which a log with the four plain fields never comes to. */
export function knownLogs(): readonly PlainLog[] {
  if (known) return known;
  const folder = packageFile("policies", "std", "logs");
  const names = readdirSync(folder).filter((name) => name.endsWith(".cbaco"));
  known = names.sort().flatMap((name) => {
    const path = join(folder, name);
    const { file, diagnostics: found } = parsePolicy(new Source(path, readFileSync(path, "utf8")));
    const diagnostics: Diagnostic[] = [...found];
    const logs = file.statements.flatMap((each) => (each.kind === "log" ? describeLog(each, diagnostics) : []));
    if (diagnostics.length > 0) throw new CbacoError(`${path} has mistakes`, { diagnostics });
    return logs.map((log) => ({ ...plainLog(log), kind: name.slice(0, -".cbaco".length) }));
  });
  return known;
}
