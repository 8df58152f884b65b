// Text made only of code points below the first combining mark is already in NFC.
const MAY_CHANGE = /[\u0300-\uffff]/;

/** Names are compared in Unicode NFC. */
export function nfc(text: string): string {
  return MAY_CHANGE.test(text) ? text.normalize("NFC") : text;
}
