import type { Digest } from "../../files/digest.js";
import type { Warning } from "../../simulate/records/warnings.js";
import type { Diagnostic } from "../../source/diagnostic.js";
import type { Run } from "../simulation/wording.js";
import type { Recorder } from "./recorder.js";

export interface AuditInput extends Digest {
  readonly role: "policy" | "include" | "script" | "history";
}

/** All that a report is made from. It has no clock and no machine in it, so the same inputs give the same bytes. */
export interface Audit extends Run {
  readonly recorder: Recorder;
  readonly notes: readonly string[];
  readonly warnings: readonly Warning[];
  readonly findings: readonly Diagnostic[];
  readonly inputs: readonly AuditInput[];
  /** The flags that shaped the result, each with its value if it has one. */
  readonly options: readonly (readonly string[])[];
  readonly version: string;
}
