/** One alternative of a regular expression, as far as it is plain text. */
export interface Alternative {
  /** Whether the text must stand at the start of a name. */
  readonly anchored: boolean;
  readonly text: string;
  /** What follows the text: the end of the name, whatever may, or something that is not plain. */
  readonly after: "end" | "anything" | "other";
}

/** A literal character, or one of the marks below. */
type Piece = string;
const START = "start";
const END = "end";
const ANY = "any";
const OTHER = "other";

const LONGEST = 4096;
const MOST_GROUPS = 200;
const MOST_ALTERNATIVES = 256;
const TOKEN = /\\.|\[(?:\\.|[^\]\\])*\]|\(\?(?:[:=!]|<[=!]|<\w+>|[a-z-]+:)|\.\*\??|(?:[*+?]|\{\d+(?:,\d*)?\})\??|./gs;
const REPEAT = /^(?:[*+?]|\{\d)/;
const MARKS = new Map([
  ["^", START],
  ["$", END],
  [".*", ANY],
  [".*?", ANY],
  [".", OTHER],
]);

/** Multiplies out the groups of a regular expression. None if it is invalid or too large. It is never run. */
export function alternativesOf(source: string): Alternative[] | undefined {
  if (source.length > LONGEST || source.split("(").length > MOST_GROUPS || !isValid(source)) return undefined;
  return choice((source.match(TOKEN) ?? []).reverse()).map(describe);
}

function isValid(source: string): boolean {
  try {
    return Boolean(new RegExp(source));
  } catch {
    return false;
  }
}

/** Takes tokens off the end of the array, up to the bracket that closes the group. */
function choice(tokens: string[]): Piece[][] {
  const done: Piece[][] = [];
  let open: Piece[][] = [[]];
  for (let token = tokens.pop(); token !== undefined && token !== ")"; token = tokens.pop()) {
    if (token === "|") {
      done.push(...open);
      open = [[]];
      continue;
    }
    const endings = repeated(atom(token, tokens), tokens);
    const [only = [OTHER]] = endings.length === 1 ? endings : [];
    if (endings.length === 1 || done.length + open.length * endings.length > MOST_ALTERNATIVES) {
      for (const sequence of open) sequence.push(...only);
    } else open = open.flatMap((sequence) => endings.map((ending) => [...sequence, ...ending]));
  }
  return [...done, ...open];
}

function atom(token: string, tokens: string[]): Piece[][] {
  if (token.startsWith("(")) {
    const inner = choice(tokens);
    return /^\((?:\?:|\?<\w+>)?$/.test(token) ? inner : [[OTHER]];
  }
  const escaped = /^\\\W$/.test(token) ? token.slice(1) : token;
  return [[MARKS.get(token) ?? (escaped.length === 1 ? escaped : OTHER)]];
}

function repeated(endings: Piece[][], tokens: string[]): Piece[][] {
  if (!REPEAT.test(tokens.at(-1) ?? "")) return endings;
  const repeat = tokens.pop() ?? "";
  if (repeat.startsWith("?")) return [[], ...endings];
  return repeat.startsWith("+") ? endings.map((ending) => [...ending, OTHER]) : [[OTHER]];
}

function describe(pieces: readonly Piece[]): Alternative {
  let at = 0;
  while (pieces[at] === START) at++;
  const anchored = at > 0 && pieces[at] !== ANY;
  while (pieces[at] === ANY) at++;
  let text = "";
  while (pieces[at]?.length === 1) text += pieces[at++];
  const rest = pieces.slice(at);
  const ends = rest.filter((piece) => piece === END).length;
  if (ends > 0 && ends === rest.length) return { anchored, text, after: "end" };
  const open = rest.every((piece, place) => piece === (place < rest.length - ends ? ANY : END));
  return { anchored, text, after: open ? "anything" : "other" };
}
