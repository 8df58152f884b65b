// Which files make up a history, and which `log` statements apply to each.
import { type Dirent, readdirSync, realpathSync, statSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { fileError } from "../files/system-error.js";
import { POLICY_FILE } from "../source/endings.js";
import { CbacoError } from "../source/error.js";
import type { PlainLog } from "../syntax/policy/log-description.js";

/** What lies beside logs and is none: hidden files, the locks of open workbooks, and the marks that Spark leaves. */
const HIDDEN = /^(?:\.|~\$|_SUCCESS$|_(?:common_)?metadata$|thumbs\.db$|desktop\.ini$)/i;
const NO_LOG = /\.(?:cbaco|strat|sty|md)$/i;

/** The files that `paths` name. Folders are searched at any depth, in the order of names. */
export function historyPaths(paths: readonly string[], mayBeEmpty: boolean = false): string[] {
  if (paths.length === 0) throw new CbacoError("no history was given");
  if (paths.indexOf("-") !== paths.lastIndexOf("-")) throw new CbacoError("standard input, `-`, can be read only once");
  const isFolder = (path: string): boolean => path !== "-" && examined(path, () => statSync(path).isDirectory());
  const folders = new Set(paths.filter(isFolder));
  const policy = paths.find((path) => POLICY_FILE.test(path) && !folders.has(path));
  if (policy) throw new CbacoError(`${policy} is a policy, not a history`, { hint: "put -p before it" });
  if (folders.size === 0) return [...paths];
  // A file that is reached twice, by a link or by two paths, would have its events counted twice.
  const named = paths.filter((path) => path !== "-" && !folders.has(path) && statSync(path).isFile());
  const seen = new Set(named.map((path) => realpathSync(path)));
  const found = paths.flatMap((path) => (folders.has(path) ? logsUnder(path, seen) : path));
  if (found.length === 0 && !mayBeEmpty)
    throw new CbacoError(`there is no log in the folder ${[...folders].join(" or ")}`);
  return found;
}

function logsUnder(folder: string, seen: Set<string>): string[] {
  const real = examined(folder, () => realpathSync(folder));
  if (seen.has(real)) return [];
  seen.add(real);
  const entries = examined(folder, () => readdirSync(folder, { withFileTypes: true }));
  const logsAt = (entry: Dirent): string[] => {
    const path = join(folder, entry.name);
    const linked = entry.isSymbolicLink();
    const target = linked ? examined(path, () => statSync(path)) : entry;
    if (target.isDirectory()) return logsUnder(path, seen);
    const identity = linked ? realpathSync(path) : join(real, entry.name);
    if (!target.isFile() || NO_LOG.test(entry.name) || seen.has(identity)) return [];
    seen.add(identity);
    return [path];
  };
  const shown = entries.filter(({ name }) => !HIDDEN.test(name));
  return shown.sort((a, b) => (a.name < b.name ? -1 : 1)).flatMap(logsAt);
}

function examined<Result>(path: string, look: () => Result): Result {
  try {
    return look();
  } catch (error) {
    throw fileError(error, "read", path);
  }
}

/**
 * Finds the `log` statements for a file. A glob fits the file's name, with or without `.gz` and in any letter case,
 * or, if it has a slash, the end of its path.
 */
export async function logChooser(logs: readonly PlainLog[] = []): Promise<(path: string) => PlainLog[]> {
  if (logs.length === 0) return () => [];
  const { default: picomatch } = await import("picomatch");
  const tests = logs.map(({ glob }) => {
    const ofPath = glob.includes("/");
    const fits = picomatch(ofPath && !glob.startsWith("/") ? `**/${glob.replace(/^\.\//, "")}` : glob, {
      dot: true,
      nocase: true,
    });
    return (path: string): boolean => {
      const name = (ofPath ? resolve(path).replaceAll("\\", "/") : basename(path)).normalize();
      return fits(name) || fits(name.replace(/\.gz$/i, ""));
    };
  });
  return (path) => logs.filter((_, at) => tests[at]?.(path));
}
