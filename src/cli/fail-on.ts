// `--fail-on` and `--accept`: which counts of a run's summary make the exit code 1, and which are no doubt.
import { InvalidArgumentError, Option } from "commander";
import { COUNT_NAMES, type Count, DOUBTS, type Doubt, ownCounts, type Tally, verdictOf } from "../simulate/summary.js";
import { nearest } from "../source/suggest.js";

/** A count that is not zero, or with "inconclusive", any verdict but clean. */
export type Failure = Count | "inconclusive";

const USUAL: readonly Failure[] = [
  "violated",
  "breaches",
  "denied",
  "assertions",
  "conflicts",
  "invalid",
  "unprocessed",
  "drift",
];
const WORDS: Readonly<Record<string, readonly Failure[]>> = {
  none: [],
  breached: ["violated", "breaches", "denied", "assertions", "conflicts"],
  inconclusive: ["inconclusive"],
  all: ["inconclusive", "pending", "ungrantedChanges"],
};

/** An accepted count fails the run only if `--fail-on` names it. */
export function fails(tally: Tally, failures: readonly Failure[]): boolean {
  const excused: readonly Failure[] = failures === USUAL ? (tally.accepted ?? []) : [];
  return failures.some((failure) =>
    failure === "inconclusive"
      ? verdictOf(tally) !== "clean"
      : ownCounts(tally)[failure] > 0 && !excused.includes(failure),
  );
}

export function failOnOption(): Option {
  const description = "what makes the exit code 1: the summary's counts, or breached, inconclusive, all or none";
  return new Option("--fail-on <list>", description)
    .argParser((list: string, earlier: readonly Failure[]) => {
      const failures = namesIn(list, [...Object.keys(WORDS), ...COUNT_NAMES]).flatMap(
        (name) => WORDS[name] ?? (name as Count),
      );
      return earlier === USUAL ? failures : [...earlier, ...failures];
    })
    .default(USUAL, "breached,invalid,unprocessed,drift");
}

export function acceptOption(): Option {
  return new Option("--accept <list>", "reasons for doubt that are expected, such as undecided").argParser(
    (list: string, earlier: readonly Doubt[] = []) => [...earlier, ...namesIn(list, Object.keys(DOUBTS) as Doubt[])],
  );
}

/** Takes any letter case, hyphens, and a singular for a plural. */
function namesIn<Name extends string>(list: string, names: readonly Name[]): Name[] {
  return list.split(",").map((item) => {
    const word = item.trim().toLowerCase().replaceAll("-", "");
    const name = names.find((each) => [word, `${word}s`, `${word}es`].includes(each.toLowerCase()));
    if (name) return name;
    const meant = nearest(word, names);
    throw new InvalidArgumentError(meant ? `Did you mean ${meant}?` : `Choose from ${names.join(", ")}.`);
  });
}
