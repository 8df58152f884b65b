// What the user is told when a file's columns do not give a field: the likeliest column for each, with a value of it.
import { foldName } from "../../files/table/rows.js";
import { isDate } from "../../source/comparison.js";
import { CbacoError } from "../../source/error.js";
import type { Value } from "../../source/event.js";
import { nearest } from "../../source/suggest.js";
import { listed, quoted } from "../../source/wording.js";
import type { Field } from "../options.js";

const LONGEST_LISTING = 200;
const LONGEST_SAMPLE = 40;

/** Words in a column's folded name that speak for a field, the strongest first. */
const CLUES: Readonly<Record<Field, readonly RegExp[]>> = {
  time: [/^(?:event|created?|creation)?(?:datetime|time|timestamp|date|at)$/, /time|date|when|created|^ts$|at$/],
  action: [
    /(?:event|action|operation|activity|method)(?:display)?name$|^(?:event|operation|method|command|task|op)$/,
    /action|eventtype|operation|activity|verb|method|event|what|step|stage/,
  ],
  subject: [
    /(?:username|principal(?:name|email)|userid|email|login|upn)$|^(?:who|employee|account|caller)$|by$/,
    /^org:|user|actor|subject|principal|caller|employee|manager|person|author|owner|identity|account|staff|borrower|holder|operator|approver|agent(?!$)/,
  ],
  resource: [
    /(?:resource|object|target|case|document|record|ticket|file)(?:display)?(?:name|id|path)?$|^(?:path|ur[il])$/,
    /resource|object|target|case|doc|record|ticket|file|path|ur[il]|item|table|repo|app|patient|order|room|door|invoice|claim|reference/,
  ],
};

/** Columns that are about something else, though a word in their name is a clue. */
const MISLEADING = /useragent|version|zone|type$(?<!eventtype)|eventid|count$|ipaddress/;

/** A file's columns, each with a value if one is known. */
export type Samples = ReadonlyMap<string, Value | undefined>;

export class MissingColumns extends CbacoError {
  /** @param proposal A column for each field that has none, if there is a likely one for each. */
  constructor(
    message: string,
    hint: string,
    readonly proposal: Partial<Record<Field, string>> | undefined,
  ) {
    super(message, { hint });
  }
}

/**
 * @param taken The columns that give the other fields.
 * @param unfit The globs of the policy's `log` statements, if none fits the file.
 */
export function noColumnFor(
  path: string,
  missing: readonly Field[],
  samples: Samples,
  taken: readonly string[],
  unfit: readonly string[],
): CbacoError {
  const free = new Map([...samples].filter(([name]) => !taken.includes(name)));
  const proposed = new Map<Field, string>();
  for (const field of Object.keys(CLUES) as Field[]) {
    const column = missing.includes(field) ? likeliest(field, free) : undefined;
    if (column === undefined) continue;
    proposed.set(field, column);
    free.delete(column);
  }
  const proposals = missing.flatMap((field) => {
    const column = proposed.get(field);
    return column === undefined ? [] : `the ${field} may be ${withSample(column, samples.get(column))}`;
  });
  const flags = missing.map((field) => `--map ${shellWord(`${field}=${proposed.get(field) ?? "COLUMN"}`)}`);
  const optional = missing.find((field) => !proposed.has(field) && (field === "subject" || field === "resource"));
  const advice = [
    ...(unfit.length > 0
      ? [`the policy's \`log\` is for ${listed(unfit.map(quoted))}, which its name does not fit`]
      : []),
    ...proposals,
    `say which to take with \`${flags.join(" ")}\`, or in a \`log\` statement`,
    ...(optional ? [`\`--map ${optional}=\` says that there is none`] : []),
    ...(samples.size <= 2 ? ["--delimiter says what separates the cells, and `line` in a `log` reads plain text"] : []),
    ...(samples.size > 2 && [...samples.keys()].some((name) => /\d:\d\d/.test(name))
      ? ["in a `log`, `columns` gives a missing header, and `line` reads plain text"]
      : []),
  ];
  const others = proposed.size < missing.length ? `; ${listing(samples.keys())}` : "";
  const message = `${path} has no column for the ${listed(missing)}${others}`;
  return new MissingColumns(message, advice.join("; "), others === "" ? Object.fromEntries(proposed) : undefined);
}

/** What to try when a column that the user named is not among these. */
export function insteadOf(column: string, names: ReadonlySet<string>): string {
  const near = nearestColumn(column, names);
  return near === undefined ? listing(names) : `did you mean ${quoted(near)}?`;
}

/** One that is spelt nearly so, or lies inside it, or has it as its last part, as `case:channel` has `channel`. */
export function nearestColumn(column: string, names: ReadonlySet<string>): string | undefined {
  const lastPart = (name: string): string => foldName(name.split(/[.:]/).at(-1) as string);
  const whole = nearest(column, names) ?? [...names].find((name) => name.startsWith(`${column}.`));
  if (whole !== undefined) return whole;
  const byLastPart = new Map(
    [...names]
      .filter((name) => name !== column)
      .reverse()
      .map((name) => [lastPart(name), name]),
  );
  const part = byLastPart.has(foldName(column)) ? foldName(column) : nearest(foldName(column), byLastPart.keys());
  return part === undefined ? undefined : byLastPart.get(part);
}

export function listing(names: Iterable<string>): string {
  const all = [...names].sort((a, b) => depthOf(a) - depthOf(b)).map(quoted);
  let length = 0;
  const beyond = all.findIndex((name) => {
    length += name.length + 2;
    return length > LONGEST_LISTING;
  });
  return all.length === 0 ? "it has none" : `its columns are ${listed(all, beyond < 0 ? all.length : beyond || 1)}`;
}

function likeliest(field: Field, samples: Samples): string | undefined {
  let best: string | undefined;
  let most = 0;
  for (const [name, value] of samples) {
    const folded = foldName(name);
    const dated = value !== undefined && isDate(value);
    if (MISLEADING.test(folded) || typeof value === "boolean" || (dated && field !== "time")) continue;
    const rank = CLUES[field].findIndex((clue) => clue.test(folded.replaceAll(".", "")));
    const clues = (rank < 0 ? 0 : 20 - 8 * rank) + (dated ? 10 : 0);
    const score = clues - (value === undefined ? 5 : 0) - Math.min(4, depthOf(name));
    if (score <= most) continue;
    best = name;
    most = score;
  }
  return best;
}

function depthOf(name: string): number {
  return name.split(".").length - 1;
}

function withSample(column: string, value: Value | undefined): string {
  const text = String(value);
  const sample = text.length > LONGEST_SAMPLE ? `${text.slice(0, LONGEST_SAMPLE - 1)}…` : text;
  return value === undefined ? quoted(column) : `${quoted(column)}, as in ${quoted(sample)}`;
}

function shellWord(word: string): string {
  return /^[\w=.:@/+-]+$/.test(word) ? word : `'${word.slice(0, 120).replaceAll("'", "'\\''")}'`;
}
