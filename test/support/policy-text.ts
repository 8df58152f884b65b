// Random policies that are right in form and mean nothing: names are keywords, odd text, or both.
import fc from "fast-check";
import { spellName } from "../../src/syntax/policy/spelling.js";
import { KEYWORDS } from "../../src/syntax/policy/tokens.js";

/** A token as it is written, a name yet to be spelt, or "\n" where a line must end. */
type Token = string | { text: string; pattern: boolean };
type Part = string | fc.Arbitrary<Token[]>;

const lift = (part: Part) => (typeof part === "string" ? fc.constant<Token[]>(part.split(" ")) : part);
const row = (...parts: Part[]) => fc.tuple(...parts.map(lift)).map((all) => all.flat());
const either = (...parts: Part[]) => fc.oneof(...parts.map(lift));
const maybe = (...parts: Part[]) => fc.oneof(fc.constant<Token[]>([]), row(...parts));
const several = (item: Part, separator = ",", maxLength = 3) =>
  fc.array(lift(item), { minLength: 1, maxLength }).map((all) => all.flatMap((one) => [separator, ...one]).slice(1));
const list = (item: Part) => either(item, row("[", several(item), "]"));

const ODD = [
  "_",
  "",
  "a b",
  "*",
  "${x}",
  "$",
  "\\",
  '"',
  "\n",
  "\ud800",
  "//",
  "/*",
  "7",
  "24h",
  "__proto__",
  "é",
  "名前",
];
export const nameText = fc
  .oneof(
    { weight: 3, arbitrary: fc.constantFrom(...KEYWORDS.keys()) },
    fc.constantFrom("doctor", "read-all", "x_1", "हिन्दी", "𠮷"),
    fc.array(fc.constantFrom(...ODD), { maxLength: 3 }).map((parts) => parts.join("")),
    fc.string({ unit: "binary", maxLength: 4 }),
  )
  .map((text) => text.normalize("NFC"));

const name = nameText.map((text): Token[] => [{ text, pattern: false }]);
const pattern = either(
  name,
  name,
  nameText.map((text): Token[] => [{ text, pattern: true }]),
);
const variable = either("$x", "$self", "$in", "$größe");
const template = either('"a/${x}"', '"${x}${y}\\*"');
const category = either(name, name, template);
const term = either(pattern, pattern, variable, template, '"${x}/*"');
const duration = either("24h", "1.5s", "0ms", "2w", "1h30m");
const period = row(either(duration, "0 days", "1 week", "18 months", "7 years"), maybe("in", name));
const literal = either(name, "true", "false", "0", "-2.50", "1e+5", "12345678901234567890");
const operand = either(literal, variable, template);
const attributes = row("with", several(row(name, "=", literal)));
const scheme = row(name, maybe("(", several(either(variable, "_", name)), ")"));

function condition(depth: number): fc.Arbitrary<Token[]> {
  const comparator = either("==", "!=", "<", "<=", ">", ">=");
  const simple = either(
    row(either(name, variable), comparator, operand),
    row(variable, "in", either(category, variable)),
    row(either(name, variable), "matches", either("_", list(term))),
  );
  const nested = (inner: Part) => {
    const window = maybe("within", either(period, "1s to 2h"));
    const past = row(scheme, window, maybe("since", scheme), maybe("where", simple), ")");
    const value = row(either("count (", row(either("last", "distinct", "sum"), "(", variable, "of")), past);
    const compared = either(
      row(value, comparator, either(operand, value)),
      row(either(variable, "3"), comparator, value),
    );
    return either(row("(", inner, ")"), row("earlier (", past), compared);
  };
  const factor = row(maybe("not"), depth === 0 ? simple : either(simple, simple, nested(condition(depth - 1))));
  return several(several(factor, "and", 2), "or", 2);
}

const grant = row(either("permit", "ban", "forbid"), list(either(category, variable)), "to", list(term), list(term));
const place = either("_", variable, template, list(pattern));
const access = row(list(pattern), list(pattern));
const claim = either(
  row(list(pattern), either("can", "cannot"), access),
  row("only", list(name), "can", access),
  row("nobody can", several(access, "and")),
  row("nobody in", several(name, "and")),
  row("at most 3 in", name),
);
const effect = either(
  row("assign", term, "to", category, maybe("for", period)),
  row("unassign", term, "from", either(category, "_")),
  row("set", term, ".", name, "=", operand),
  row(maybe("revoke"), grant),
  row("run", name),
);
const state = either("pending", "fulfilled", "violated", "cancelled");
const field = either(name, "_");
const testLine = either(
  row("at", either(duration, '"2026-03-01"'), maybe(field, name, field, maybe(attributes))),
  row("expect", either(row(name, state), row("no", name, maybe(state))), maybe("for", name)),
  row("expect", maybe("no"), name, "breached"),
  row("expect", claim),
);
const calendarLine = either(
  row("zone", name),
  row("open", list(name), '"9:00" to "24:00"'),
  row("closed", several(name)),
);
const logLine = either(
  row(either("subject", "action", "year"), "=", several(either(name, "2030", '"${a.b}*"', row(name, "as text")), "or")),
  row(either("skip", "attempt"), "where", condition(0)),
  either("skip other lines", 'line "${time}"', row("columns", several(name))),
);
const block = (line: Part) => row("{", maybe("\n"), maybe(several(line, "\n"), maybe("\n")), "}");

const statement = either(
  row(either("include", "use"), name),
  row(either("action", "resource"), several(pattern), maybe("in", several(pattern))),
  row(
    "category",
    several(category),
    maybe("in", several(category), maybe("for", either("permissions", "obligations"))),
    maybe("when", condition(2)),
  ),
  row("principal", several(pattern), maybe("in", several(name)), maybe(attributes)),
  grant,
  row(
    "event",
    name,
    maybe("(", several(variable), ")"),
    maybe("in", several(scheme)),
    maybe("=", place, place, place, maybe("where", condition(2))),
  ),
  row(
    row("obligation", name, ":", maybe("any"), list(category), maybe("except", variable), "must", pattern, term),
    row(maybe("where", condition(1)), maybe("unless", scheme), maybe("after", scheme), maybe("before", scheme)),
    row(maybe("paused from", scheme, "until", scheme), maybe(either(row("within", period), row("by", variable)))),
  ),
  row("never", name, ":", scheme, maybe("where", condition(1)), maybe("unless", condition(1))),
  row("calendar", name, block(calendarLine)),
  row("log", name, block(logLine)),
  row("on violated", name, block(effect)),
  row("on", maybe("granted"), scheme, block(effect)),
  row("assert", claim),
  row("test", name, block(testLine)),
);

const SPACES = [" ", " ", " ", "  ", "\t", " /* c */ ", "/**/"];
const BREAKS = ["\n", "\n", "\n  ", " // c\n", "\n\n\n", "\n// c\n\n\t", " /* c\n d */ "];
const CONTINUING = /^(?:where|and|or|after|before|within|by|unless|paused)$/;

function layOut(tokens: Token[], choices: number[], lineEnd: string) {
  let [text, depth, previous] = ["", 0, ""];
  for (const [index, token] of tokens.entries()) {
    const choice = choices[index % choices.length] as number;
    const word = typeof token === "string" ? token : spellName(token.text, token.pattern);
    const mayBreak = depth > 0 || previous === "," || CONTINUING.test(word);
    const mayTouch = /^[,:()[\]{}]$/.test(word) || /^[,:()[\]{}]$/.test(previous);
    if (word === "\n" || (mayBreak && choice % 3 === 0)) text += BREAKS[choice % BREAKS.length];
    else if (!mayTouch || choice % 2 === 0) text += SPACES[choice % SPACES.length];
    if (word !== "\n") text += word;
    depth += Number(word === "(" || word === "[") - Number(word === ")" || word === "]");
    previous = word;
  }
  return text.replaceAll("\n", lineEnd);
}

/** Always in quotes, so that it cannot be taken for a keyword. */
function inQuotes(token: Token) {
  return typeof token === "string" ? token : `${spellName(token.text, true).slice(0, -2)}${token.pattern ? "*" : ""}"`;
}

/** One policy written twice: as `text`, untidy and with comments, and `plain`, with every name in quotes. */
export const policyText = fc
  .tuple(
    several(statement, "\n", 5),
    fc.array(fc.nat(41), { minLength: 1, maxLength: 30 }),
    fc.constantFrom("\n", "\r\n", "\r"),
  )
  .map(([tokens, choices, lineEnd]) => ({
    text: layOut(tokens, choices, lineEnd),
    plain: tokens.map(inQuotes).join(" "),
  }));
