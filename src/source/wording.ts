/** `1234567` as `1,234,567`, whatever the machine's locale. */
export function figure(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** "1 duty", "2,000 duties". */
export function counted(count: number, one: string, many: string = `${one}s`): string {
  return `${figure(count)} ${count === 1 ? one : many}`;
}

/** A user's word inside a message: in backticks, and cut if it is long. */
export function quoted(word: string): string {
  return `\`${word.length > 120 ? `${word.slice(0, 119)}…` : word}\``;
}

/** "a, b and c", or "a, b, c and 9 more". */
export function listed(items: readonly string[], most: number = 5, total: number = items.length): string {
  const shown = items.slice(0, most);
  if (total > shown.length) return `${shown.join(", ")} and ${figure(total - shown.length)} more`;
  return shown.length < 2 ? shown.join("") : `${shown.slice(0, -1).join(", ")} and ${shown.at(-1)}`;
}
