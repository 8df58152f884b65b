import { pageAssets } from "../files/page-assets.js";
import type { JsonField } from "../portgraph/json-field.js";
import { DerivationBuffer } from "../report/derivation/buffer.js";
import { derivationIn } from "../report/derivation/derivation.js";
import { derivationPage } from "../report/derivation/page.js";
import type { TraceSink } from "../rewrite/trace/recorder.js";
import { CbacoError } from "../source/error.js";
import { counted } from "../source/wording.js";
import { withOutput } from "./streams.js";

/** Writes the page of whatever `run` traces. */
export async function withDerivationPage(
  path: string | undefined,
  subject: string,
  run: (trace: TraceSink) => void | Promise<void>,
): Promise<void> {
  await withOutput(path, async (output) => {
    const buffer = new DerivationBuffer();
    await run(buffer);
    output.write(await derivationPage(buffer.derivation, { subject, assets: pageAssets("derivation") }));
  });
}

export async function writeTracePage(
  trace: JsonField,
  subject: string,
  { output: path, from }: { readonly output?: string; readonly from?: number },
): Promise<void> {
  const derivation = derivationIn(trace);
  const { steps } = derivation.tally;
  if (from && from >= steps) {
    throw new CbacoError(`${subject} has no step ${from}`, { hint: `it has ${counted(steps, "step")}, numbered from 0` });
  }
  const page = await derivationPage(derivation, { subject, from, assets: pageAssets("derivation") });
  await withOutput(path, (output) => output.write(page));
}
