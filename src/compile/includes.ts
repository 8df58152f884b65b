// Follows `include` statements.
import { dirname, isAbsolute, join } from "node:path";
import type { Diagnostic } from "../source/diagnostic.js";
import { CbacoError } from "../source/error.js";
import type { Source } from "../source/source.js";
import type { Import, PolicyFile, Statement } from "../syntax/policy/ast.js";
import { parsePolicy } from "../syntax/policy/parse.js";

/** Where sources come from: the disk, an editor's buffers, a git commit. */
export interface SourceFiles {
  /** Throws a `CbacoError` if it cannot. */
  read(path: string): Source;
  /** The same text for all paths to one file. */
  identity(path: string): string;
}

export interface IncludedFiles {
  readonly files: PolicyFile[];
  /** In source order, those of an included file where it is first included. */
  readonly statements: Statement[];
  readonly diagnostics: Diagnostic[];
}

export function importedPath(statement: Import): string {
  const { text } = statement.path;
  return isAbsolute(text) ? text : join(dirname(statement.source.path), text);
}

/** Parses a policy and all that it includes, each file once. */
export function gather(root: Source, from: SourceFiles): IncludedFiles {
  const gathered: IncludedFiles = { files: [], statements: [], diagnostics: [] };
  const seen = new Set([from.identity(root.path)]);
  const open: Iterator<Statement>[] = [];
  const enter = (source: Source): void => {
    const { file, diagnostics } = parsePolicy(source);
    gathered.files.push(file);
    for (const diagnostic of diagnostics) gathered.diagnostics.push(diagnostic);
    open.push(file.statements.values());
  };
  enter(root);
  for (let current = open.at(-1); current; current = open.at(-1)) {
    const next = current.next();
    if (next.done) open.pop();
    else if (next.value.kind !== "include") gathered.statements.push(next.value);
    else {
      const identity = from.identity(importedPath(next.value));
      if (!seen.has(identity)) enter(readImported(next.value, from));
      seen.add(identity);
    }
  }
  return gathered;
}

export function readImported(statement: Import, from: SourceFiles): Source {
  try {
    return from.read(importedPath(statement));
  } catch (error) {
    if (!(error instanceof CbacoError) || error.span) throw error;
    const hint = error.hint ?? "the path is relative to the file that names it";
    throw new CbacoError(error.message, { span: statement.path, hint });
  }
}
