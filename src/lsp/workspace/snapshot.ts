import { dirname, isAbsolute, join } from "node:path";
import type { SourceFiles } from "../../compile/includes.js";
import { DISK } from "../../files/disk.js";
import { CbacoError } from "../../source/error.js";
import { entry } from "../../source/multimap.js";
import { Source } from "../../source/source.js";
import { type ImportPath, importsOf, isStrategy } from "./parsed.js";
import type { Listing, SavedFiles } from "./saved-files.js";

/** The workspace at one moment, with buffers in place of their files, and which file includes or uses which. */
export class Snapshot implements SourceFiles {
  /** A file that cannot be read stands as an empty one, so that the rest of its policy still gets answers. */
  readonly unreadable = new Map<Source, CbacoError>();
  private readonly identities = new Map<string, string>();
  private readonly sources = new Map<string, Source>();
  private readonly imported = new Map<Source, Source[]>();
  private readonly importers = new Map<Source, Source[]>();

  constructor(
    private readonly buffers: readonly Source[],
    private readonly saved: SavedFiles,
    readonly listing: Listing,
  ) {
    for (const buffer of buffers) this.sources.set(this.identity(buffer.path), buffer);
    for (const path of listing.paths) this.read(path);
    // The loop also meets the files that it reads.
    for (const source of this.sources.values()) {
      const targets = importsOf(source).map((path) => this.target(path));
      this.imported.set(source, targets);
      for (const target of targets) entry(this.importers, target, () => []).push(source);
    }
  }

  readonly identity = (path: string): string =>
    entry(this.identities, path, () => (isAbsolute(path) ? DISK.identity(path) : path));

  readonly read = (path: string): Source =>
    entry(this.sources, this.identity(path), () => {
      try {
        return this.saved.read(path);
      } catch (error) {
        if (!(error instanceof CbacoError)) throw error;
        const empty = new Source(path, "");
        this.unreadable.set(empty, error);
        return empty;
      }
    });

  target({ source, text }: ImportPath): Source {
    return this.read(isAbsolute(text) ? text : join(dirname(source.path), text));
  }

  /** The same workspace after some files have changed. */
  with(changed: readonly Source[]): Snapshot {
    return new Snapshot(this.buffers.concat(changed), this.saved, this.listing);
  }

  /** These files and all that they include or use, nearest first. */
  below(sources: readonly Source[]): Source[] {
    return reach(sources, [this.imported]);
  }

  above(sources: readonly Source[]): Source[] {
    return reach(sources, [this.importers]);
  }

  /** The files that are checked together with this one, in the order of their paths. */
  project(source: Source): Source[] {
    return reach([source], [this.imported, this.importers]).sort((a, b) => (a.path < b.path ? -1 : 1));
  }

  /** The policies among these files that no other of them includes. Of a ring of files, one is kept. */
  roots(sources: readonly Source[]): Source[] {
    const roots = new Set<Source>();
    const covered = new Set<Source>();
    for (const source of sources.toReversed()) {
      if (covered.has(source) || isStrategy(source)) continue;
      for (const part of this.below([source])) {
        covered.add(part);
        roots.delete(part);
      }
      roots.add(source);
    }
    return [...roots].reverse();
  }
}

function reach(starts: readonly Source[], edges: readonly ReadonlyMap<Source, readonly Source[]>[]): Source[] {
  const found = new Set(starts);
  for (const source of found) for (const each of edges) for (const next of each.get(source) ?? []) found.add(next);
  return [...found];
}
