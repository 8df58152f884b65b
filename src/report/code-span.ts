/** One line of text as a Markdown code span, in which nothing is markup, a link or a mention. */
export function codeSpan(text: string): string {
  const fence = "`".repeat((text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 0) + 1);
  const pad = /^[` ]|[` ]$|^$/.test(text) ? " " : "";
  return `${fence}${pad}${text}${pad}${fence}`;
}
