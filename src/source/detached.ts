// V8 copies shorter substrings, and makes longer ones point into their parent.
const SHORTEST_SLICE = 13;

/** A copy of `text` that does not keep alive the large string that it was cut from. */
export function detached(text: string): string {
  // Slicing a concatenation first flattens it into a new string, which becomes the only parent.
  return text.length < SHORTEST_SLICE ? text : ` ${text}`.slice(1);
}
