import { InvalidArgumentError, Option } from "commander";
import { type Count, DOUBTS, FAULTS, type Summary, verdictOf } from "../simulate/summary.js";
import { nearest } from "../source/suggest.js";

/** A count that is not zero, or with "all", any verdict but clean. */
export type Failure = Count | "all";

const USUAL: readonly Failure[] = ["violated", "denied", "assertions", "invalid", "unprocessed"];
const ALL: readonly Failure[] = ["all", "pending", "ungrantedChanges"];
const OTHERS: readonly Count[] = [
  "pending",
  "ungrantedChanges",
  "undecided",
  "events",
  "duties",
  "fulfilled",
  "changes",
];
const COUNTS = [...Object.keys(FAULTS), ...Object.keys(DOUBTS), ...OTHERS] as Count[];

export function fails(summary: Summary, failures: readonly Failure[]): boolean {
  return failures.some((failure) => (failure === "all" ? verdictOf(summary) !== "clean" : summary[failure] > 0));
}

export function failOnOption(): Option {
  const description = "the summary's counts that make the exit code 1, or `all`, or `none`";
  return new Option("--fail-on <list>", description)
    .argParser(countsIn)
    .default(USUAL, "violated,denied,assertion,invalid,unprocessed");
}

function countsIn(list: string, earlier: readonly Failure[]): Failure[] {
  const counts = list.split(",").flatMap((item) => {
    const word = item.trim().toLowerCase().replaceAll("-", "");
    if (word === "all" || word === "none") return word === "all" ? ALL : [];
    const count = COUNTS.find((name) => [word, `${word}s`].includes(name.toLowerCase()));
    if (count) return count;
    const meant = nearest(word, COUNTS);
    throw new InvalidArgumentError(meant ? `Did you mean ${meant}?` : `Choose from all, none, ${COUNTS.join(", ")}.`);
  });
  return earlier === USUAL ? counts : [...earlier, ...counts];
}
