// The result of one shard, which `simulate --partial` writes and `merge` reads.
//
// It is JSON Lines: a line with its format and version, a `PartialHead`, the rows of each section in turn, and a line
// with the SHA-256 of all before it. It holds no path or time of the run itself, so a shard always gives the same file.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { claimOutput, noteInput } from "../files/keep-inputs.js";
import { fileError } from "../files/system-error.js";
import { WholeFile } from "../files/whole-file.js";
import type { Totals } from "../simulate/duty-states.js";
import type { NeverTotals } from "../simulate/nevers.js";
import type { Warning } from "../simulate/records/warnings.js";
import type { Dump } from "../simulate/store/store.js";
import { CbacoError } from "../source/error.js";
import { Source, type Span } from "../source/source.js";
import type { PartInfo } from "./shard-file.js";
import type { Moment } from "./whole-history.js";

const FORMAT = "cbaco partial result";
const VERSION = 1;
const NEW_LINE = 10;

/** A count of events. Those that other shards may have counted too are listed by number, and the rest are `sole`. */
export interface EventCount {
  readonly sole: number;
  readonly shared: readonly number[];
}

export interface PartialWarning {
  readonly cause: string;
  readonly first: Warning;
  /** Of its first event. None if the clock was the cause. */
  readonly moment?: Required<Moment>;
  readonly count: EventCount;
}

export interface PartialHead {
  readonly shard: number;
  readonly parts: readonly PartInfo[];
  readonly policyPath: string;
  /** The policy's files come first, and then any other that a message points into. */
  readonly sources: readonly { readonly path: string; readonly text: string }[];
  readonly policyFiles: number;
  readonly now?: number;
  readonly hasRows: boolean;
  /** By the names that `run-shard.ts` gives them. */
  readonly counts: Readonly<Record<string, EventCount>>;
  readonly totals: readonly Totals[];
  readonly neverTotals: readonly NeverTotals[];
  readonly warnings: readonly PartialWarning[];
  readonly unknownSubjects: readonly (readonly [string, Moment])[];
  /** The store, less the tables that the report does not need. */
  readonly store: Dump;
}

const SECTIONS = ["duties", "accesses", "drifts", "breaches", "assertions", "conflicts", "changes"] as const;
export type Section = (typeof SECTIONS)[number];

/** Turns each `span` of a value into numbers, and collects the sources that they point into. */
export class SpanWriter {
  readonly sources: Source[];

  constructor(policyFiles: readonly Source[]) {
    this.sources = [...policyFiles];
  }

  saved(value: unknown): unknown {
    return JSON.parse(
      JSON.stringify(value, (key, each: unknown) => {
        if (key !== "span" || each === undefined) return each;
        const { source, start, end } = each as Span;
        const known = this.sources.findIndex(({ path }) => path === source.path);
        return [known < 0 ? this.sources.push(source) - 1 : known, start, end];
      }),
    );
  }
}

/** Undoes `SpanWriter`. The same place always gives the same object. */
export class SpanReader {
  private readonly sources: readonly Source[];
  private readonly spans = new Map<string, Span>();

  constructor(head: PartialHead, policyFiles: readonly Source[]) {
    this.sources = head.sources.map(({ path, text }, at) => policyFiles[at] ?? new Source(path, text));
  }

  loaded<Value>(saved: Value): Value {
    return JSON.parse(JSON.stringify(saved), (key, each: unknown) => {
      if (key !== "span") return each;
      const [source, start, end] = each as [number, number, number];
      const span = this.spans.get(String(each)) ?? { source: this.sources[source] as Source, start, end };
      this.spans.set(String(each), span);
      return span;
    }) as Value;
  }
}

export function writePartial(
  path: string,
  head: PartialHead,
  sections: Readonly<Record<Section, Iterable<unknown>>>,
): void {
  const file = new WholeFile(path);
  const hash = createHash("sha256");
  let pending = "";
  const flush = (): void => {
    const bytes = Buffer.from(pending);
    pending = "";
    hash.update(bytes);
    file.write(bytes);
  };
  const line = (value: unknown): void => {
    pending += `${JSON.stringify(value)}\n`;
    if (pending.length > 1 << 16) flush();
  };
  try {
    line({ format: FORMAT, version: VERSION });
    line(head);
    for (const section of SECTIONS) {
      for (const row of sections[section]) line(row);
      line(`end of ${section}`);
    }
    flush();
    file.write(Buffer.from(`${JSON.stringify({ sha256: hash.digest("hex") })}\n`));
    claimOutput(path);
    file.commit();
  } finally {
    file.discard();
  }
}

export class PartialFile {
  readonly head: PartialHead;
  private readonly bytes: Buffer;
  private at = 0;

  constructor(readonly path: string) {
    noteInput(path);
    try {
      this.bytes = readFileSync(path);
    } catch (error) {
      throw fileError(error, "read", path);
    }
    const { bytes } = this;
    const [, version] =
      new RegExp(`^\\{"format":"${FORMAT}","version":(\\d+)\\}`).exec(bytes.toString("latin1", 0, 80)) ?? [];
    if (version === undefined) {
      throw new CbacoError(`${path} is not the result of a shard`, {
        hint: "make one with `cbaco simulate DIR/0 --partial FILE`",
      });
    }
    if (Number(version) > VERSION) {
      throw new CbacoError(
        `${path} is a partial result of version ${version}, and this cbaco reads version ${VERSION}`,
        { hint: "upgrade cbaco" },
      );
    }
    const end = bytes.lastIndexOf(NEW_LINE, -2) + 1;
    const sha256 = createHash("sha256").update(bytes.subarray(0, end)).digest("hex");
    if (bytes.toString("latin1", end, end + 200) !== `${JSON.stringify({ sha256 })}\n`) {
      throw new CbacoError(`${path} is cut off or damaged`, { hint: "run its shard again" });
    }
    this.nextLine();
    this.head = this.nextLine() as PartialHead;
  }

  /** The next row of the section at hand, or nothing at its end. The sections must be read in their order. */
  nextRow<Row>(): Row | undefined {
    const row = this.nextLine();
    return typeof row === "string" ? undefined : (row as Row);
  }

  private nextLine(): unknown {
    const start = this.at;
    this.at = this.bytes.indexOf(NEW_LINE, start) + 1;
    return JSON.parse(this.bytes.toString("utf8", start, this.at));
  }
}
