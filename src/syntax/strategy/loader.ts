// Loads a script and the files that it uses.

import { dirname, isAbsolute, join, resolve } from "node:path";
import type { Diagnostic } from "../../source/diagnostic.js";
import { CbacoError } from "../../source/error.js";
import type { Source } from "../../source/source.js";
import { spanOf } from "./fault.js";
import { Module } from "./module.js";
import type { Script } from "./script.js";

/** Throws a `CbacoError` for a file that cannot be read. */
export type Read = (path: string) => Source;

export interface LoadedScript {
  /** Fit to run only if there are no diagnostics, all of which are errors. */
  readonly script: Script;
  readonly diagnostics: readonly Diagnostic[];
}

const MOST_FILES = 1000;

/** Loads files in the scope of some standard ones, which all see each other and are checked once. */
export class ScriptLoader {
  private readonly standard: Module[] = [];

  constructor(standard: readonly Source[]) {
    for (const source of standard) this.standard.push(new Module(source, this.standard));
    check(this.standard);
  }

  /** Follows `use`, reading each file once. */
  load(source: Source, read: Read): LoadedScript {
    const root = new Module(source, this.standard);
    const modules = new Map([[resolve(source.path), root]]);
    for (const module of modules.values()) {
      for (const { path: written } of module.uses) {
        const path = isAbsolute(written.text) ? written.text : join(dirname(module.source.path), written.text);
        try {
          if (modules.size > MOST_FILES) throw new CbacoError(`a script may use at most ${MOST_FILES} files`);
          const used = modules.get(resolve(path)) ?? new Module(read(path), this.standard);
          modules.set(resolve(path), used);
          module.used.push(used);
        } catch (error) {
          if (!(error instanceof CbacoError)) throw error;
          module.incomplete = true;
          module.diagnostics.push({
            code: "undeclared",
            message: error.message,
            hint: error.hint,
            span: spanOf(written),
          });
        }
      }
    }
    const loaded = [...modules.values()];
    check(loaded);
    return { script: root, diagnostics: loaded.concat(this.standard).flatMap((module) => module.diagnostics) };
  }
}

function check(modules: readonly Module[]): void {
  for (const module of modules) module.checkRules();
  for (const module of modules) module.checkStrategies();
}
