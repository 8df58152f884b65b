import { spawnSync } from "node:child_process";
import { existsSync, realpathSync } from "node:fs";
import { dirname, isAbsolute, relative, resolve, sep } from "node:path";
import { CbacoError } from "../source/error.js";
import type { Source } from "../source/source.js";
import { quoted } from "../source/wording.js";
import { LARGEST_FILE, tooLarge } from "./limits.js";
import { systemCode } from "./system-error.js";
import { decodeSource, readSource } from "./text-file.js";

/** Sources as they were at one commit. They go by the paths that they have on disk. */
export class GitCommit {
  /** The files that lie outside the repository, and so were read as they are now. */
  readonly outside = new Set<string>();
  private readonly top: string;
  private readonly commit: string;

  /** The repository is the one that holds the file `near`. */
  constructor(
    private readonly ref: string,
    near: string,
  ) {
    const top = git(existingFolder(resolve(near)), ["rev-parse", "--show-toplevel"]);
    if (!top.ok) {
      const known = /not a git repository/i.test(top.complaint);
      throw new CbacoError(known ? `${near} is not in a git repository` : `git failed: ${top.complaint}`, {
        hint: "to compare two files, write `cbaco diff OLD NEW`",
      });
    }
    this.top = realpathSync(top.bytes.toString().replace(/\r?\n$/, ""));
    this.commit = this.resolved(ref);
  }

  identity(path: string): string {
    const whole = resolve(path);
    const folder = existingFolder(whole);
    const written = relative(this.top, whole);
    // A link above the repository is followed here; git follows those inside it as they were.
    const inside = leaves(written)
      ? relative(this.top, resolve(realpathSync(folder), relative(folder, whole)))
      : written;
    return inside.split(sep).join("/");
  }

  read(path: string): Source {
    const source = this.find(path);
    if (source) return source;
    throw new CbacoError(`cannot read ${path}: there is no such file at ${quoted(this.ref)}`, {
      hint: "a file that git ignores, or one in a submodule, is not part of the commit",
    });
  }

  /** None if the commit has no such file. */
  find(path: string): Source | undefined {
    const name = this.identity(path);
    if (/[\r\n\0]/.test(name)) throw new CbacoError(`cannot ask git for ${quoted(path)}: it has a control character`);
    if (leaves(name)) return this.fromDisk(path);
    const answer = git(this.top, ["cat-file", "--batch", "--follow-symlinks"], `${this.commit}:${name}\n`, path);
    if (!answer.ok) throw new CbacoError(`cannot read ${path} at ${quoted(this.ref)}: ${answer.complaint}`);
    const headEnd = answer.bytes.indexOf("\n");
    const head = answer.bytes.toString("utf8", 0, headEnd);
    if (/^[\da-f]+ blob \d+$/.test(head)) return decodeSource(answer.bytes.subarray(headEnd + 1, -1), path);
    if (head.endsWith(" missing") || head.startsWith("notdir ")) return undefined;
    if (head.startsWith("symlink ")) return this.fromDisk(path);
    throw new CbacoError(`cannot read ${path}: at ${quoted(this.ref)} it is a folder or a broken link`);
  }

  private fromDisk(path: string): Source {
    this.outside.add(path);
    return readSource(path);
  }

  /** In two steps, since a suffix would become part of a search such as `:/fix`. */
  private resolved(ref: string): string {
    const verified = (name: string): string | undefined => {
      if (name.startsWith("-")) return undefined;
      const { ok, bytes } = git(this.top, ["rev-parse", "--verify", "--quiet", name]);
      return ok ? /^[\da-f]+$/.exec(bytes.toString().trim())?.[0] : undefined;
    };
    const object = verified(ref);
    const commit = object && verified(`${object}^{commit}`);
    if (commit) return commit;
    throw new CbacoError(`git knows no commit ${quoted(ref)} in ${this.top}`, {
      hint: "name a branch, a tag or a commit; in a shallow clone, fetch it first",
    });
  }
}

function leaves(path: string): boolean {
  return isAbsolute(path) || /^\.\.(?:[/\\]|$)/.test(path);
}

function existingFolder(path: string): string {
  let folder = dirname(path);
  while (!existsSync(folder) && folder !== dirname(folder)) folder = dirname(folder);
  return folder;
}

interface Answer {
  readonly ok: boolean;
  readonly bytes: Buffer;
  readonly complaint: string;
}

function git(cwd: string, args: readonly string[], input: string = "", path: string = cwd): Answer {
  // A hook sets GIT_DIR, which would make git take `cwd` for the top of the repository.
  const env = { ...process.env, LC_ALL: "C", GIT_DIR: undefined, GIT_WORK_TREE: undefined };
  const { status, stdout, stderr, error } = spawnSync("git", args, { cwd, env, input, maxBuffer: LARGEST_FILE + 1024 });
  if (systemCode(error) === "ENOBUFS") throw tooLarge(path);
  if (error && status === null) {
    const cause = systemCode(error) === "ENOENT" ? "it is not installed, or not on the PATH" : error.message;
    throw new CbacoError(`cannot run git: ${cause}`);
  }
  const [complaint = ""] = stderr.toString().split("\n");
  return { ok: status === 0, bytes: stdout, complaint: complaint.replace(/^fatal: /, "") };
}
