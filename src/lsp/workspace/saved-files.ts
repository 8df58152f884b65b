import { type Dirent, readdirSync, statSync } from "node:fs";
import { isAbsolute, join } from "node:path";
import { fileError } from "../../files/system-error.js";
import { readSource } from "../../files/text-file.js";
import { SOURCE_ENDINGS } from "../../source/endings.js";
import { CbacoError } from "../../source/error.js";
import type { Source } from "../../source/source.js";

/** An editor may be opened on a whole home folder, and must still get its answers. */
export const MOST_FOLDERS = 10_000;

/** Files on disk. One that has not changed is the same `Source` again, so all that was worked out from it is kept. */
export class SavedFiles {
  private readonly known = new Map<string, { stamp: string; source: Source }>();

  read(path: string): Source {
    if (!isAbsolute(path)) {
      throw new CbacoError(`cannot read ${path}: the text that names it is in no folder`, { hint: "save it first" });
    }
    try {
      const stats = statSync(path);
      // Reading a pipe or a device could block the server, or take the editor's own messages.
      if (!stats.isFile() && !stats.isDirectory()) throw new CbacoError(`cannot read ${path}: it is not a plain file`);
      const stamp = `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`;
      const known = this.known.get(path);
      const source = known?.stamp === stamp ? known.source : readSource(path);
      this.known.set(path, { stamp, source });
      return source;
    } catch (error) {
      this.known.delete(path);
      throw fileError(error, "read", path);
    }
  }
}

export interface Listing {
  readonly paths: readonly string[];
  readonly complete: boolean;
}

/** The sources anywhere under `trees`, nearest first, and directly in `folders`. What cannot be listed is passed over. */
export function listSources(trees: readonly string[], folders: readonly string[]): Listing {
  const paths = new Set<string>();
  const pending = new Set(trees);
  const list = (folder: string, deep: boolean): void => {
    for (const child of childrenOf(folder)) {
      const { name } = child;
      if (name.startsWith(".") || name === "node_modules") continue;
      if (child.isDirectory()) {
        if (deep) pending.add(join(folder, name));
      } else if (SOURCE_ENDINGS.some((ending) => name.toLowerCase().endsWith(ending))) paths.add(join(folder, name));
    }
  };
  for (const folder of new Set(folders)) list(folder, false);
  let room = MOST_FOLDERS;
  for (const folder of pending) if (room-- > 0) list(folder, true);
  return { paths: [...paths].sort(), complete: room >= 0 };
}

function childrenOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}
