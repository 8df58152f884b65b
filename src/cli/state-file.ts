// The file of `--state`, from the moment that it is locked until it is released.
import { readFileSync, statSync } from "node:fs";
import type { Policy } from "../compile/policy.js";
import { noteInput } from "../files/keep-inputs.js";
import { Lock } from "../files/lock.js";
import { fileError } from "../files/system-error.js";
import { WholeFile } from "../files/whole-file.js";
import { fitToPolicy } from "../resume/policy-edits.js";
import { parseState, type SavedRun, stateLines } from "../resume/state-format.js";
import { CbacoError } from "../source/error.js";
import { tell } from "./streams.js";

export class StateFile {
  /** Fitted to the policy as it is now. Undefined if this is the history's first run. */
  readonly saved: SavedRun | undefined;
  private readonly lock: Lock;

  constructor(
    readonly path: string,
    policy: Policy,
    drop: readonly string[],
  ) {
    if (path === "-" || path === "") throw new CbacoError("--state needs the name of a file");
    this.lock = new Lock(path);
    try {
      this.saved = load(path, policy, drop);
    } catch (error) {
      this.release();
      throw error;
    }
  }

  /**
   * Replaces the file whole.
   * @param first Runs once the new state has been written aside. If it fails, the old state stays.
   */
  async save(run: SavedRun, first?: () => Promise<void>): Promise<void> {
    const file = new WholeFile(this.path);
    try {
      for (const line of stateLines(run)) file.write(line);
      await first?.();
      this.lock.check();
      file.commit();
    } finally {
      file.discard();
    }
  }

  release(): void {
    this.lock.release();
  }
}

function load(path: string, policy: Policy, drop: readonly string[]): SavedRun | undefined {
  let bytes: Buffer;
  try {
    const status = statSync(path, { throwIfNoEntry: false });
    if (!status) return undefined;
    if (!status.isFile()) throw new CbacoError(`${path} cannot hold a state, since it is not a file`);
    noteInput(path);
    bytes = readFileSync(path);
  } catch (error) {
    throw fileError(error, "read", path);
  }
  const saved = parseState(bytes, path);
  const wording = { name: path, drop: (rules: readonly string[]): string => `\`--drop ${rules.join(",")}\`` };
  const { store, notes } = fitToPolicy(policy, saved, drop, wording);
  for (const message of notes) tell({ severity: "note", message });
  return { ...saved, store };
}
