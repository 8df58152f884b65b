// The answer to `query unused`.

import { accessOf, targetWords } from "../../analysis/access-words.js";
import { byNames, type UnusedRights } from "../../analysis/unused/unused-rights.js";
import { MOST_NAMES } from "../../analysis/unused/usage.js";
import type { Policy } from "../../compile/policy.js";
import { listsBy } from "../../source/multimap.js";
import { type Span, whereIs } from "../../source/source.js";
import { counted, figure, listed } from "../../source/wording.js";
import type { Output } from "../output.js";
import { SCREENFUL, writeRest } from "../table.js";
import { visible } from "../visible.js";
import type { Answer, AnswerOptions, Line } from "./answer.js";

/** How much history the answer rests on. */
export interface Basis {
  /** The policy, the files, the number of events and their period. */
  readonly words: string;
  readonly events: number;
  readonly granted: number;
  readonly seconds: number;
}

interface Row {
  readonly category: string;
  readonly words: string;
  readonly span: Span;
}

const UNITS = [
  ["day", 86_400],
  ["hour", 3600],
  ["minute", 60],
] as const;

export function unusedAnswer(
  { permits, assignments, wide, bindings }: UnusedRights,
  policy: Policy,
  basis: Basis,
  shown: AnswerOptions,
): Answer {
  const { events, granted, seconds } = basis;
  const line = (cells: string[], span: Span): Line => ({ cells, why: () => [{ span, fact: "states it" }] });
  return {
    json: () => ({
      permits: permits.toSorted(byNames).map(({ names }) => names),
      assignments: assignments.map(({ names }) => names),
      ...(bindings && { bindings }),
      wide: wide.map(({ names, use }) => ({
        permit: names,
        events: use.events,
        actions: [...use.actions],
        resources: [...use.resources],
      })),
      history: { events, granted, seconds },
    }),
    head: ["kind", "principal", "category", "action", "resource"],
    lines: [
      ...permits.map(({ names, span }) => line(["permit", "", ...names], span)),
      ...assignments.map(({ names, span }) => line(["assignment", ...names, "", ""], span)),
    ],
    text(output) {
      output.write(`${visible(basis.words)}\n`);
      output.write(
        `${counted(granted, "event was", "events were")} granted in ${length(seconds)}. A right that is needed less often looks unused.\n`,
      );
      const section = (title: string, rows: readonly Row[]): void => writeByCategory(output, title, rows, shown);
      const access = (action: string, resource: string): string => {
        const found = accessOf(policy, action, resource);
        return `${found.action} ${targetWords([found], (word) => word)}`;
      };
      const unused = (count: number, noun: string): string =>
        count === 0 ? `No ${noun} is unused` : counted(count, `unused ${noun}`);
      section(
        unused(permits.length, "permit"),
        permits.map(({ names: [category, action, resource], span }) => ({
          category,
          words: access(action, resource),
          span,
        })),
      );
      section(
        unused(assignments.length, "assignment"),
        assignments.map(({ names: [principal, category], span }) => ({ category, words: principal, span })),
      );
      if (bindings) writeNames(output, unused(bindings.length, "binding"), bindings, shown);
      if (wide.length === 0) return;
      section(
        `${counted(wide.length, "wide permit was", "wide permits were")} used`,
        wide.map(({ names: [category, action, resource], span, use }) => {
          const words = `${access(action, resource)}: ${counted(use.events, "event")}, to ${some(use.actions, "actions")} on ${some(use.resources, "resources")}`;
          return { category, words, span };
        }),
      );
    },
  };
}

function length(seconds: number): string {
  const [unit, size] = UNITS.find(([, each]) => seconds >= 2 * each) ?? ["second", 1];
  return counted(Math.round(seconds / size), unit);
}

function some(names: ReadonlySet<string>, noun: string): string {
  if (names.size <= 3) return listed([...names]);
  return names.size > MOST_NAMES ? `more than ${figure(MOST_NAMES)} ${noun}` : `${figure(names.size)} ${noun}`;
}

/** A category comes where its first row does. With several categories, no one of them takes the whole screen. */
function writeByCategory(output: Output, title: string, rows: readonly Row[], { all }: AnswerOptions): void {
  output.write(`\n${output.paint.bold(title)}${rows.length > 0 ? ":" : ""}\n`);
  const mostEach = all || rows.length <= SCREENFUL ? Infinity : SCREENFUL / 8;
  let written = 0;
  for (const [category, own] of listsBy(rows, (row) => row.category)) {
    if (!all && written >= SCREENFUL) break;
    output.write(`  ${visible(category)}${own.length > mostEach ? ` (${mostEach} of ${figure(own.length)})` : ""}\n`);
    for (const { words, span } of own.slice(0, mostEach)) {
      output.write(`    ${visible(words)}  ${output.paint.dim(visible(whereIs(span)))}\n`);
      written++;
    }
  }
  if (written < rows.length) writeRest(output, rows.length - written);
}

function writeNames(output: Output, title: string, names: readonly string[], { all }: AnswerOptions): void {
  output.write(`\n${output.paint.bold(title)}${names.length > 0 ? ":" : ""}\n`);
  const shown = all ? names : names.slice(0, SCREENFUL);
  for (const name of shown) output.write(`  ${visible(name)}\n`);
  if (shown.length < names.length) writeRest(output, names.length - shown.length);
}
