import { type Span, textOf } from "../source/source.js";

const LONGEST = 100;
const HEAD = 50;
const TAIL = 25;

/** A statement on one line. Of a long one, its start and, if it is given, the word that matters and the end. */
export function statementWords(statement: Span, word: Span = statement): string {
  const { source, start, end } = statement;
  const flat = (from: number, to: number): string => source.text.slice(from, to).replace(/\s*[\r\n]\s*/g, " ");
  if (end - start <= LONGEST) return flat(start, end);
  if (word.end - start <= LONGEST || word.end - word.start > HEAD) return `${flat(start, start + LONGEST)}…`;
  const tail = end - word.end > TAIL ? ` …${flat(end - TAIL, end).replace(/^\S*/, "")}` : flat(word.end, end);
  return `${flat(start, start + HEAD).replace(/\S*$/, "")}… ${textOf(word)}${tail}`;
}
