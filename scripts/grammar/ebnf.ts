import {
  Alternation,
  type Alternative,
  type IProduction,
  NonTerminal,
  Option,
  Repetition,
  RepetitionMandatory,
  RepetitionMandatoryWithSeparator,
  RepetitionWithSeparator,
  type Rule,
  Terminal,
  type TokenType,
} from "chevrotain";

export interface Language {
  /** The lines of the opening comment. */
  readonly notes: readonly string[];
  readonly productions: Readonly<Record<string, Rule>>;
  readonly start: string;
  /** A token's text, if it is always the same. */
  fixedText(type: TokenType): string | undefined;
  /** The EBNF of every other token, by its name. */
  readonly tokens: Readonly<Record<string, string>>;
}

const WIDTH = 100;

/** A parser's grammar in EBNF, with each rule after the first that uses it. */
export function ebnf(language: Language): string {
  const used = new Set([language.start]);

  const terminal = (type: TokenType): string => {
    const text = language.fixedText(type);
    if (text !== undefined) return JSON.stringify(text).replace("\\\\", "\\");
    if (!(type.name in language.tokens)) throw new Error(`the token ${type.name} has no definition`);
    return type.name;
  };

  /** A choice needs no brackets where it stands alone. */
  const choices = (parts: readonly IProduction[]): string[] => {
    const [only] = parts;
    if (parts.length === 1 && only instanceof Alternation)
      return only.definition.map((one) => row((one as Alternative).definition));
    return [row(parts)];
  };
  const row = (parts: readonly IProduction[]): string => parts.map(part).join(" ");
  const body = (parts: readonly IProduction[]): string => choices(parts).join(" | ");

  const part = (item: IProduction): string => {
    if (item instanceof Terminal) return terminal(item.terminalType);
    if (item instanceof NonTerminal) {
      used.add(item.nonTerminalName);
      return item.nonTerminalName;
    }
    if (item instanceof Alternation) return `( ${body([item])} )`;
    if (item instanceof Option) return `[ ${body(item.definition)} ]`;
    if (item instanceof Repetition) return `{ ${body(item.definition)} }`;
    if (item instanceof RepetitionMandatory) return `${row(item.definition)} { ${body(item.definition)} }`;
    if (item instanceof RepetitionWithSeparator || item instanceof RepetitionMandatoryWithSeparator) {
      const one = row(item.definition);
      const some = `${one} { ${terminal(item.separator)} ${one} }`;
      return item instanceof RepetitionWithSeparator ? `[ ${some} ]` : some;
    }
    throw new Error(`no EBNF for ${item.constructor.name}`);
  };

  const rules: string[] = [];
  for (const name of used) rules.push(definition(name, choices((language.productions[name] as Rule).definition)));
  const tokens = Object.entries(language.tokens).map(([name, text]) => definition(name, [text]));
  const notes = [...language.notes, "", "Generated from the parser by `npm run grammar`."];
  const heading = `(* ${notes.map((line, index) => (index > 0 && line ? `   ${line}` : line)).join("\n")} *)`;
  return `${[heading, rules.join("\n"), tokens.join("\n")].join("\n\n")}\n`;
}

function definition(name: string, choices: readonly string[]): string {
  const oneLine = `${name} = ${choices.join(" | ")} ;`;
  if (oneLine.length <= WIDTH) return oneLine;
  const indent = " ".repeat(name.length);
  return `${name} = ${choices.map((choice) => wrapped(choice, `${indent}   `)).join(`\n${indent} | `)} ;`;
}

function wrapped(text: string, indent: string): string {
  // A bracket stays on the line of what it holds.
  const line = new RegExp(String.raw`\S.{0,${WIDTH - indent.length - 3}}(?<![[({])(?= [^\])}]|$)`, "g");
  const lines = text.match(line) ?? [];
  return lines.join(`\n${indent}`);
}
