import { dirname, isAbsolute } from "node:path";
import { type Listing, listSources, SavedFiles } from "./saved-files.js";
import { Snapshot } from "./snapshot.js";
import { type OpenSource, pathOf } from "./uris.js";

/** What the editor has open. Each change ends the current snapshot, and the next question makes another. */
export class Workspace {
  readonly buffers = new Map<string, OpenSource>();
  private readonly folders = new Set<string>();
  private readonly saved = new SavedFiles();
  private listing: Listing | undefined;
  private current: Snapshot | undefined;

  get snapshot(): Snapshot {
    const buffers = [...this.buffers.values()];
    this.listing ??= listSources(
      [...this.folders].flatMap((uri) => pathOf(uri) ?? []),
      buffers.flatMap(({ path }) => (isAbsolute(path) ? dirname(path) : [])),
    );
    this.current ??= new Snapshot(buffers, this.saved, this.listing);
    return this.current;
  }

  put(buffer: OpenSource): void {
    if (!this.buffers.has(buffer.uri)) this.listing = undefined;
    this.buffers.set(buffer.uri, buffer);
    this.current = undefined;
  }

  close(uri: string): void {
    this.buffers.delete(uri);
    this.rescan();
  }

  changeFolders(added: readonly string[], removed: readonly string[]): void {
    for (const uri of removed) this.folders.delete(uri);
    for (const uri of added) this.folders.add(uri);
    this.rescan();
  }

  /** Files may have come, gone or changed. */
  rescan(): void {
    this.listing = undefined;
    this.current = undefined;
  }
}
