// Text made only of code points below the first combining mark is already in NFC.
const MAY_CHANGE = /[\u0300-\uffff]/;
/** Sorting a run of combining marks takes quadratic time, so a run longer than any script needs is cut. */
const LONGEST_RUN = 256;

let longRun: RegExp | undefined;

/** Names are compared in Unicode NFC. */
export function nfc(text: string): string {
  if (!MAY_CHANGE.test(text)) return text;
  if (text.length <= LONGEST_RUN) return text.normalize("NFC");
  longRun ??= new RegExp(String.raw`(\p{M}{${LONGEST_RUN}})`, "u");
  const parts = text.split(longRun);
  return parts.map((part) => part.normalize("NFC")).join("");
}
