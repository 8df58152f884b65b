import { fstatSync } from "node:fs";
import { Chalk, type ChalkInstance } from "chalk";
import { claimOutput } from "../files/keep-inputs.js";
import { fileError, systemCode } from "../files/system-error.js";
import { WholeFile, writeAll } from "../files/whole-file.js";
import type { Output } from "../report/output.js";
import { annotatedText, type SourceMessage } from "../report/snippet.js";

const BUFFERED = 1 << 16;

/** Thrown to stop a report that nobody reads any more. */
class PipeClosed extends Error {}

/** Node's streams are slow to load, so they are asked only about a device. */
export function isTerminal(descriptor: 1 | 2): boolean {
  try {
    return (
      fstatSync(descriptor).isCharacterDevice() && (descriptor === 1 ? process.stdout : process.stderr).isTTY === true
    );
  } catch {
    return false;
  }
}

export function paintFor(descriptor: 1 | 2 | undefined): ChalkInstance {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  const wanted =
    descriptor !== undefined && (FORCE_COLOR ? FORCE_COLOR !== "0" : isTerminal(descriptor) && TERM !== "dumb");
  return new Chalk({ level: wanted && !NO_COLOR ? 1 : 0 });
}

/**
 * Sends a report to standard output, or whole to the file at `path`.
 * A closed pipe ends the report quietly, so settle the exit code outside `report`.
 */
export async function withOutput(
  path: string | undefined,
  report: (output: Output) => void | Promise<void>,
): Promise<void> {
  const file = path === undefined || path === "-" ? undefined : new WholeFile(path);
  let pending = "";
  const flush = (): void => {
    const bytes = Buffer.from(pending);
    pending = "";
    if (file) file.write(bytes);
    else writeStandardOutput(bytes);
  };
  try {
    await report({
      paint: paintFor(file ? undefined : 1),
      columns: !file && isTerminal(1) ? process.stdout.columns || 80 : undefined,
      write(text: string): void {
        pending += text;
        if (pending.length >= BUFFERED) flush();
      },
    });
    flush();
    // Only now, since a trace is written while its history is still being read.
    if (file) claimOutput(path as string);
    file?.commit();
  } catch (error) {
    if (!(error instanceof PipeClosed)) throw error;
  } finally {
    file?.discard();
  }
}

function writeStandardOutput(bytes: Uint8Array): void {
  try {
    writeAll(1, bytes);
  } catch (error) {
    throw systemCode(error) === "EPIPE" ? new PipeClosed() : fileError(error, "write", "standard output");
  }
}

export function writeStandardError(text: string): void {
  try {
    writeAll(2, Buffer.from(text));
  } catch {
    // There is nowhere left to report this.
  }
}

/** Prints an error, a warning or a note on standard error. */
export function tell(item: SourceMessage): void {
  writeStandardError(annotatedText(item, paintFor(2)));
}
