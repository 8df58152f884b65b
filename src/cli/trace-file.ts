// Writes the trace of `cbaco simulate --trace`.

import { StringDecoder } from "node:string_decoder";
import { ScratchFile } from "../files/scratch-file.js";
import type { TraceSink } from "../rewrite/trace/recorder.js";
import { TraceWriter } from "../rewrite/trace/recorder.js";
import { withOutput } from "./streams.js";

const PIECE = 1 << 16;

/** One reading's trace. It waits on disk, since the history may yet have to be read again. */
class Draft {
  private readonly scratch = new ScratchFile();
  private pending = "";
  readonly writer = new TraceWriter((text) => {
    this.pending += text;
    if (this.pending.length < PIECE) return;
    this.scratch.append(Buffer.from(this.pending));
    this.pending = "";
  });

  copyTo(write: (text: string) => void): void {
    const { scratch } = this;
    const decoder = new StringDecoder();
    this.writer.end();
    for (let at = 0; at < scratch.size; at += PIECE) write(decoder.write(scratch.read(at, PIECE)));
    write(this.pending);
  }

  close(): void {
    this.scratch.close();
  }
}

/** Writes the trace of a run over a history, whole or not at all. Each call of `fresh` starts the trace again. */
export async function withTraceFile<Result>(
  path: string,
  run: (fresh: () => TraceSink) => Promise<Result>,
): Promise<Result> {
  const drafts: Draft[] = [];
  const fresh = (): TraceSink => {
    drafts.pop()?.close();
    const draft = new Draft();
    drafts.push(draft);
    return draft.writer;
  };
  let result: Result | undefined;
  try {
    await withOutput(path, async (output) => {
      result = await run(fresh);
      drafts[0]?.copyTo(output.write);
    });
  } finally {
    drafts.pop()?.close();
  }
  return result as Result;
}
