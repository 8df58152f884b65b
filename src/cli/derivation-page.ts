// Writes the page on which a derivation can be stepped through.

import { pageAssets } from "../files/page-assets.js";
import type { JsonField } from "../portgraph/json-field.js";
import { DerivationBuffer, derivationIn } from "../report/derivation/derivation.js";
import { derivationPage } from "../report/derivation/page.js";
import type { TraceSink } from "../rewrite/trace/recorder.js";
import { CbacoError } from "../source/error.js";
import { counted } from "../source/wording.js";
import { withOutput } from "./streams.js";

/** Writes the page of what `run` traces. Each call of `fresh` starts the trace again. */
export async function withDerivationPage<Result>(
  path: string | undefined,
  subject: string,
  run: (fresh: () => TraceSink) => Result | Promise<Result>,
): Promise<Result> {
  let buffer = new DerivationBuffer();
  const fresh = (): TraceSink => {
    buffer = new DerivationBuffer();
    return buffer;
  };
  let result: Result | undefined;
  await withOutput(path, async (output) => {
    result = await run(fresh);
    output.write(await derivationPage(buffer.derivation, { subject, assets: pageAssets("derivation") }));
  });
  return result as Result;
}

export async function writeTracePage(
  trace: JsonField,
  subject: string,
  { output: path, from }: { readonly output?: string; readonly from?: number },
): Promise<void> {
  const derivation = derivationIn(trace);
  const { steps } = derivation.tally;
  if (from && from >= steps) {
    throw new CbacoError(`${subject} has no step ${from}`, {
      hint: `it has ${counted(steps, "step")}, numbered from 0`,
    });
  }
  const page = await derivationPage(derivation, { subject, from, assets: pageAssets("derivation") });
  await withOutput(path, (output) => output.write(page));
}
