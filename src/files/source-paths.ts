import { type Dirent, readdirSync, realpathSync, type Stats, statSync } from "node:fs";
import { join } from "node:path";
import { CbacoError } from "../source/error.js";
import { listed } from "../source/wording.js";
import { fileError } from "./system-error.js";

/**
 * The files that `paths` name, each once and in a stable order. A file is taken whatever its ending. A folder gives
 * the files under it that have one of `endings` (such as ".cbaco"), but for hidden ones and `node_modules`.
 */
export function sourcePaths(paths: readonly string[], endings: readonly string[]): string[] {
  const found: string[] = [];
  const seen = new Set<string>();
  const pending = paths.toReversed();
  for (let path = pending.pop(); path !== undefined; path = pending.pop()) {
    try {
      const stats = statSync(path);
      // A pipe has no real path.
      const real = stats.isFile() || stats.isDirectory() ? realpathSync(path) : path;
      if (seen.has(real)) continue;
      seen.add(real);
      if (stats.isDirectory()) for (const child of childrenOf(path, endings).reverse()) pending.push(child);
      else found.push(path);
    } catch (error) {
      throw fileError(error, "read", path);
    }
  }
  if (found.length === 0) throw new CbacoError(`found no ${endings.join(" or ")} file in ${listed(paths)}`);
  return found;
}

function childrenOf(folder: string, endings: readonly string[]): string[] {
  const isWanted = (entry: Dirent): boolean => {
    if (entry.name.startsWith(".") || entry.name === "node_modules") return false;
    const target = entry.isSymbolicLink() ? targetOf(join(folder, entry.name)) : entry;
    if (target?.isDirectory()) return true;
    // A broken link that is named like a source is kept, so that it is reported.
    return (target?.isFile() ?? true) && endings.some((ending) => entry.name.toLowerCase().endsWith(ending));
  };
  const names = readdirSync(folder, { withFileTypes: true }).filter(isWanted);
  return names.map(({ name }) => join(folder, name)).sort();
}

function targetOf(link: string): Stats | undefined {
  try {
    return statSync(link);
  } catch {
    return undefined;
  }
}
