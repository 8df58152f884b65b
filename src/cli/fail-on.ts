import { InvalidArgumentError, Option } from "commander";
import { type Count, DOUBTS, FAULTS } from "../simulate/summary.js";
import { nearest } from "../source/suggest.js";

const USUAL: readonly Count[] = ["violated", "denied", "assertions", "invalid", "unprocessed"];
const ALL = [...Object.keys(FAULTS), ...Object.keys(DOUBTS), "pending", "ungrantedChanges"] as Count[];
const COUNTS: readonly Count[] = [...ALL, "events", "duties", "fulfilled", "changes"];

export function failOnOption(): Option {
  const description = "the summary's counts that make the exit code 1, or `all`, or `none`";
  return new Option("--fail-on <list>", description)
    .argParser(countsIn)
    .default(USUAL, "violated,denied,assertion,invalid,unprocessed");
}

function countsIn(list: string, earlier: readonly Count[]): Count[] {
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
