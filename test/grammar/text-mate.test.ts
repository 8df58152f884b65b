import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { expect, test } from "vitest";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";
import { KEYWORDS } from "../../src/syntax/policy/tokens.js";
import { ROOT } from "../support/cli.js";
import { statementsOf } from "../support/syntax-tree.js";

await oniguruma.loadWASM(readFileSync(createRequire(import.meta.url).resolve("vscode-oniguruma/release/onig.wasm")));

const registry = new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  async loadGrammar(scope) {
    const path = join(ROOT, `grammar/${scope.replace("source.", "")}.tmLanguage.json`);
    return textmate.parseRawGrammar(readFileSync(path, "utf8"), path);
  },
});

/** The text with each coloured stretch as ‹text|the first word of its scope›. */
async function coloured(language: string, text: string) {
  const grammar = (await registry.loadGrammar(`source.${language}`)) as textmate.IGrammar;
  let stack = textmate.INITIAL;
  const lines = text.split("\n").map((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, stack);
    stack = ruleStack;
    const parts = tokens.map(({ startIndex, endIndex, scopes }) => {
      const part = line.slice(startIndex, endIndex);
      return scopes.length > 1 ? `‹${part}|${scopes.at(-1)?.split(".")[0]}›` : part;
    });
    return parts.join("");
  });
  return lines.join("\n").replace(/\|(string|comment)›‹(?=[^›]*\|\1›)/g, "");
}

test.each([
  ["action permit, in", "‹action|storage› permit, in"],
  ["permit category to in to-do", "‹permit|keyword› category ‹to|keyword› in to-do"],
  ["ban a to [for,\nuse] r2d", "‹ban|keyword› a ‹to|keyword› [for,\nuse] r2d"],
  ["event café($p) = _", "‹event|storage› ‹café|entity›(‹$p|variable›) ‹=|keyword› ‹_|constant›"],
  ['"a/${p}\\n*"', '‹"a/|string›‹${p}|variable›‹\\n|constant›‹*|keyword›‹"|string›'],
  ['"\\d//\n1.5h', '‹"|string›‹\\d|invalid›‹//|string›\n‹1.5h|constant›'],
  ["/* a\nb */ c // d", "‹/* a|comment›\n‹b */|comment› c ‹// d|comment›"],
  ["x count > 1h30m or count(e)", "x count ‹>|keyword› ‹1h30m|constant› ‹or|keyword› ‹count|support›(e)"],
  ["event o = _ open days", "‹event|storage› ‹o|entity› ‹=|keyword› ‹_|constant› open days"],
  ["on e { run r }", "‹on|keyword› e { ‹run|keyword› r }"],
])("a policy: %j", async (text, expected) => expect(await coloured("cbaco", text)).toBe(expected));

test("every keyword of the parser is coloured where it is one", async () => {
  const policy = `include "a"
    use "b"
    action a
    resource r
    category c in d for permissions when not a == true or b == false and c == 1
    category c in d for obligations
    principal p with a = 1
    permit c to a r
    ban c to a r
    event e = _ a r where a == 1
    obligation o: any c except $x must a r after e before f within 1h
    obligation o: c must a r after e by $x
    on granted e {
      assign p to c
      unassign p from c
      set p.a = 1
      revoke forbid c to a r
      run r
    }
    assert only c can a r
    assert nobody in c
    assert at most 1 in c
    test t {
      expect p cannot a r
      expect no o pending
      expect o fulfilled
      expect o violated
      expect o cancelled
      expect n breached
    }
    names kubernetes
    obligation o: anyone must a r unless e paused from e until f within 1 day
    never n: e where earlier(e within 2 days since f) and count(e within 1 week) > sum($x of e within 2 weeks)
      and last($x of e within 1 month) == distinct($x of e within 2 months) and a matches b
      unless earlier(e within 1 year) or earlier(e within 2 years)
    calendar c {
      zone UTC
      open mon "09:00" to "10:00"
      closed "2030-01-01"
    }
    log "*" {
      line "\${a}"
      columns a
      skip other lines
      let a = b as text or c as path escaping ":"
      split a as "\${b}"
      ${["attempt", "allowed", "refused", "preliminary", "continued"].map((word) => `${word} where a == 1`).join("\n")}
    }`;
  expect(statementsOf(policy)).toHaveLength(22);
  const shown = await coloured("cbaco", policy);
  const words = [...shown.matchAll(/‹([a-z\d ]+)\|/g)].flatMap((match) => match[1]?.split(" "));
  expect([...KEYWORDS.keys()].filter((keyword) => !words.includes(keyword))).toEqual([]);
});

test.each([
  ["rule add-one($k) {", "‹rule|storage› ‹add-one|entity›(‹$k|variable›) {"],
  ["match p.ban -- settle", "‹match|keyword› p.‹ban|variable› ‹--|keyword› settle"],
  ["Repeat(#step#)(3) // c", "‹Repeat|keyword›(‹#step#|entity›)(‹3|constant›) ‹// c|comment›"],
  ["setPos(crtPos [cup] [emptySet])", "‹setPos|support›(‹crtPos|constant› ‹[cup]|keyword› ‹[emptySet]|constant›)"],
  ['use "a\\"b"', '‹use|keyword› ‹"a|string›‹\\"|constant›‹b"|string›'],
])("a strategy: %j", async (text, expected) => expect(await coloured("strat", text)).toBe(expected));
