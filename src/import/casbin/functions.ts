import { quoted } from "../../source/wording.js";
import { type Alternative, alternativesOf } from "./regex.js";
import { ANYTHING, type Doubt, exactly, type Reading, startingWith, type Term } from "./terms.js";

/**
 * The names of a field that the policy mentions and that hold `text`, at their end if `last`.
 * None if the field has no such closed vocabulary.
 */
export type Vocabulary = (text: string, last: boolean) => readonly string[] | undefined;

/** What a function lets through, given its second argument. None if nothing can be said. */
type Reader = (pattern: string, vocabulary: Vocabulary) => Reading | undefined;

export const MATCH_FUNCTIONS: ReadonlyMap<string, Reader> = new Map<string, Reader>([
  ["keyMatch", keyMatch],
  ["keyMatch2", keyMatch2],
  ["keyMatch3", keyMatch3],
  ["keyMatch4", keyMatch3],
  ["keyMatch5", keyMatch5],
  ["regexMatch", (pattern, vocabulary) => regexMatch(pattern, pattern, vocabulary)],
  ["globMatch", globMatch],
  ["ipMatch", ipMatch],
]);

/** Casbin itself ignores whatever follows the first `*`. */
function keyMatch(pattern: string): Reading {
  const star = pattern.indexOf("*");
  return { terms: [star < 0 ? exactly(pattern) : startingWith(pattern.slice(0, star))] };
}

function keyMatch2(pattern: string, vocabulary: Vocabulary): Reading | undefined {
  return pattern === "*" ? { terms: [ANYTHING] } : pathMatch(pattern, ":", vocabulary);
}

function keyMatch3(pattern: string, vocabulary: Vocabulary): Reading | undefined {
  return pathMatch(pattern, "{", vocabulary);
}

/** As `keyMatch3`, but blind to a query string. */
function keyMatch5(pattern: string, vocabulary: Vocabulary): Reading | undefined {
  const reading = keyMatch3(pattern, vocabulary);
  if (!reading) return undefined;
  const paths = reading.terms.filter(({ text }) => !text.includes("?"));
  return { ...reading, terms: paths.flatMap((term) => (term.prefix ? [term] : [term, startingWith(`${term.text}?`)])) };
}

/** Casbin turns such a path into a regular expression, and escapes nothing in it. */
function pathMatch(pattern: string, parameter: ":" | "{", vocabulary: Vocabulary): Reading | undefined {
  const first = pattern.indexOf(`/${parameter}`);
  if (first < 0 && /^[^\\^$*+?()[\]{}|]*$/.test(pattern.replace(/\/\*$/, "/")) && pattern.includes(".")) {
    const reason = `each \`.\` in ${quoted(pattern)} is taken for a dot, where Casbin lets any character through`;
    return { ...keyMatch(pattern), doubts: [{ matches: "fewer", reason }] };
  }
  const segments = pattern.split("/").map((segment, at) => {
    if (at > 0 && segment.startsWith(parameter)) return "[^/]+";
    return at > 0 && segment.startsWith("*") ? `.${segment}` : segment;
  });
  return regexMatch(`^${segments.join("/")}$`, pattern, vocabulary);
}

function regexMatch(source: string, pattern: string, vocabulary: Vocabulary): Reading | undefined {
  const readings = alternativesOf(source)?.map((alternative) => readAlternative(alternative, pattern, vocabulary));
  if (!readings) return undefined;
  return {
    terms: readings.flatMap(({ terms }) => terms),
    doubts: readings.flatMap(({ doubts }) => doubts ?? []),
  };
}

function readAlternative({ anchored, text, after }: Alternative, pattern: string, vocabulary: Vocabulary): Reading {
  if (after === "other") return cut(pattern, anchored ? text : "");
  if (anchored) return { terms: [{ text, prefix: after === "anything" }] };
  if (text === "") return { terms: [ANYTHING] };
  const names = vocabulary(text, after === "end");
  if (names) return { terms: [text, ...names].map(exactly) };
  const term: Term = { text, prefix: after === "anything" };
  const reason = `${quoted(pattern)} has no \`^\`, so Casbin also finds it in the middle of a name`;
  return { terms: [term], doubts: [{ matches: "fewer", reason }] };
}

/** In Casbin a `*` stops at a `/`, so even a final one is not a prefix. */
function globMatch(pattern: string): Reading {
  const special = pattern.search(/[*?[{\\]|[+@!]\(|^[!#]/);
  if (special < 0) return { terms: [exactly(pattern)] };
  return cut(pattern, pattern.slice(0, special));
}

/** A function of the application's own. That it is a glob at all is in doubt, which is said once for the model. */
export function unknownMatch(pattern: string): Reading {
  const special = pattern.search(/[*?[{\\]/);
  return special < 0 ? { terms: [exactly(pattern)] } : cut(pattern, pattern.slice(0, special));
}

function ipMatch(pattern: string): Reading | undefined {
  const [, address, bits = "32"] =
    /^((?:(?:0|[1-9]\d{0,2})\.){3}(?:0|[1-9]\d{0,2}))(?:\/(\d\d?))?$/.exec(pattern) ?? [];
  if (address === undefined || Number(bits) > 32) return undefined;
  if (bits === "32") return { terms: [exactly(address)] };
  const octets = address.split(".").slice(0, Math.floor(Number(bits) / 8));
  const network = octets.map((octet) => `${octet}.`).join("");
  return Number(bits) % 8 === 0 ? { terms: [startingWith(network)] } : cut(pattern, network);
}

function cut(pattern: string, prefix: string): Reading {
  const what = prefix === "" ? "anything" : `anything that starts with ${quoted(prefix)}`;
  const doubt: Doubt = { matches: "more", reason: `${quoted(pattern)} is taken for ${what}` };
  return { terms: [startingWith(prefix)], doubts: [doubt] };
}
