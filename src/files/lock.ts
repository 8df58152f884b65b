// Keeps two runs from using one file at once. A run that is killed leaves a lock that the next run sees through.
//
// Node cannot ask the system for a lock. So each run makes an empty file beside the locked one, whose name says which
// process it is, and then looks for the files of others. Of two runs, at least one sees the other.
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { basename, dirname, join } from "node:path";
import { CbacoError } from "../source/error.js";
import { fileError, systemCode } from "./system-error.js";

const TRIES = 4;
const OWNER = /^(\d+)-(\d+)-(\w+)\.lock$/;
/** The end of the name under which `WholeFile` makes a file ready. */
const DRAFT = /^\d+-\w+\.tmp~?$/;

export class Lock {
  private readonly folder: string;
  /** How the names of this file's locks and drafts start. */
  private readonly prefix: string;
  private readonly own: string;

  /** Throws if a run that is still alive has the lock. The file need not exist. */
  constructor(private readonly path: string) {
    try {
      const target = existsSync(path) ? realpathSync(path) : path;
      this.folder = dirname(target);
      this.prefix = `.${basename(target).slice(0, 60)}.`;
      this.own = join(this.folder, `${this.prefix}${process.pid}-${startOf(process.pid) ?? 0}-${machine()}.lock`);
      this.take();
    } catch (error) {
      throw fileError(error, "write", path);
    }
  }

  /** Call this before replacing the file. */
  check(): void {
    if (!existsSync(this.own)) throw new CbacoError(`cannot write ${this.path}: this run's lock on it was removed`);
  }

  release(): void {
    rmSync(this.own, { force: true });
  }

  private take(): void {
    for (let tries = 1; ; tries++) {
      writeFileSync(this.own, "");
      const rival = this.rival();
      if (!rival) break;
      this.release();
      if (tries === TRIES) throw rival;
      // Two runs that start together see each other, and both step back. The first to return wins.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5 + Math.random() * 40);
    }
    for (const [path] of this.neighbours(DRAFT)) rmSync(path, { force: true });
  }

  /** Why the lock cannot be had, if it cannot. The locks of dead runs are removed on the way. */
  private rival(): CbacoError | undefined {
    for (const [path, [, pid, start, where]] of this.neighbours(OWNER)) {
      if (path === this.own) continue;
      if (where !== machine()) {
        return new CbacoError(`${this.path} is in use by a run on another machine, or in another container`, {
          hint: `if that run is over, delete ${path}`,
        });
      }
      if (isAlive(Number(pid), start as string)) {
        return new CbacoError(`${this.path} is in use by another run, process ${pid}`, {
          hint: "wait until it has ended, or give this run a state file of its own",
        });
      }
      rmSync(path, { force: true });
    }
    return undefined;
  }

  private neighbours(ending: RegExp): [path: string, match: RegExpExecArray][] {
    return readdirSync(this.folder).flatMap((name): [string, RegExpExecArray][] => {
      const match = name.startsWith(this.prefix) && ending.exec(name.slice(this.prefix.length));
      return match ? [[join(this.folder, name), match]] : [];
    });
  }
}

function machine(): string {
  return createHash("sha256").update(hostname()).digest("hex").slice(0, 8);
}

/** @param start When it started, which tells it from a later process with the same number. */
function isAlive(pid: number, start: string): boolean {
  try {
    process.kill(pid, 0);
  } catch (error) {
    if (systemCode(error) === "ESRCH") return false;
  }
  const actual = startOf(pid);
  return actual === undefined || actual === start;
}

/** In ticks since the machine started; "ended" if only its exit code is left. Only Linux tells. */
function startOf(pid: number): string | undefined {
  try {
    const status = readFileSync(`/proc/${pid}/stat`, "latin1");
    const fields = status.slice(status.lastIndexOf(")") + 2).split(" ");
    return fields[0] === "Z" ? "ended" : fields[19];
  } catch {
    return undefined;
  }
}
