// Keeps the parts of a name apart, by writing a separator within a part as a URL would: `a.b` as `a%2Eb`.

/** @param marks The separators, which are ASCII. */
export function percentEscaper(marks: string): (part: string) => string {
  const hex = (mark: string): string => mark.charCodeAt(0).toString(16).toUpperCase();
  const any = new RegExp(`[${[...marks].map((mark) => `\\x${hex(mark)}`).join("")}]`);
  const each = new RegExp(any, "g");
  return (part) => (any.test(part) ? part.replace(each, (mark) => `%${hex(mark)}`) : part);
}
