// A difference, for a pull request's comment.
import { type Cause, causesOf } from "../../analysis/diff/causes.js";
import type { Difference } from "../../analysis/diff/difference.js";
import { counted, listed } from "../../source/wording.js";
import { codeSpan } from "../code-span.js";
import type { Output } from "../output.js";
import { statementWords } from "../statement-words.js";
import { visible } from "../visible.js";
import { type DiffSettings, placeWords, SHIFT_WORDS, summaryWords, whatWords, whoWords } from "./wording.js";

/** In bytes, for each of the two tables. GitHub takes comments of up to 65,536 characters. */
const LARGEST_TABLE = 25_000;
const MOST = { lines: 3, rows: 5, names: 4 };
const LONGEST_WORD = 120;

export function writeMarkdown(difference: Difference, compared: DiffSettings, output: Output): void {
  const causes = causesOf(difference);
  const { changed, renames } = difference;
  output.write(`### Policy change: ${code(compared.old)} to ${code(compared.new)}\n\n`);
  output.write(`**${summaryWords(difference, causes).replace(/^no/, "No")}.**\n`);
  writeTable(["Line", "Effect", "Who", "What"], causes, "cause", output, (cause) =>
    rowsOf(cause, difference, compared),
  );
  writeTable(["Rule", "Change", "Line"], changed, "rule", output, ({ kind, name, change, span, details }) => {
    const what = [change, ...details.slice(0, MOST.lines).map((detail) => code(detail.replaceAll("`", "")))];
    return [[`${kind} ${code(name)}`, what.join("<br>"), code(placeWords(span, change, compared))]];
  });
  if (renames.size > 0) {
    const pairs = [...renames].map(([from, to]) => `${code(from)} to ${code(to)}`);
    output.write(`\nRenamed ${listed(pairs, MOST.names)}.\n`);
  }
}

function rowsOf({ edit, edges, rows }: Cause, difference: Difference, compared: DiffSettings): string[][] {
  const lines = edges
    .slice(0, MOST.lines)
    .map(
      (edge) =>
        `${edit} at ${code(placeWords(edge.word, edit, compared))}: ${code(statementWords(edge.statement, edge.word))}`,
    );
  if (edges.length > MOST.lines) lines.push(`and ${counted(edges.length - MOST.lines, "more line")}`);
  const cells = rows
    .slice(0, MOST.rows)
    .map((row, at) => [
      at === 0 ? lines.join("<br>") : "",
      SHIFT_WORDS[row.shift],
      whoWords(row, code, MOST.names),
      whatWords(row, difference, code, MOST.names),
    ]);
  if (rows.length > MOST.rows) cells.push(["", `and ${counted(rows.length - MOST.rows, "more row")}`, "", ""]);
  return cells;
}

function writeTable<Entry>(
  head: readonly string[],
  entries: readonly Entry[],
  what: string,
  output: Output,
  rowsFor: (entry: Entry) => string[][],
): void {
  if (entries.length === 0) return;
  const line = (cells: readonly string[]): string => `| ${cells.join(" | ")} |\n`;
  output.write(`\n${line(head)}${line(head.map(() => "---"))}`);
  let room = LARGEST_TABLE;
  for (const [at, entry] of entries.entries()) {
    const text = rowsFor(entry).map(line).join("");
    room -= Buffer.byteLength(text);
    if (room < 0) {
      output.write(`\n… and ${counted(entries.length - at, `more ${what}`)}; \`cbaco diff --all\` lists everything.\n`);
      return;
    }
    output.write(text);
  }
}

/**
 * A code span, in which nothing is markup, a link or a mention. A table is cut at `|` even there, and renderers
 * disagree on a backslash before an escaped one, so such a backslash is spelled out.
 */
function code(word: string): string {
  const whole = visible(word);
  const cut = whole.length > LONGEST_WORD ? `${whole.slice(0, LONGEST_WORD - 1)}…` : whole;
  return codeSpan(cut.replace(/\\(?=\|)/g, "\\u005c").replaceAll("|", "\\|"));
}
