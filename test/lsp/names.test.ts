import { expect, test } from "vitest";
import { CLINIC, editorOn, lines } from "../support/editor.js";

test("definitions are found across files", async () => {
  const editor = await editorOn(CLINIC);
  const cases = [
    ["main.cbaco", "permit doc|tor", "parts/people.cbaco:2 doctor"],
    ["main.cbaco", "permit doctor|", "parts/people.cbaco:2 doctor"],
    ["main.cbaco", '"record/se|aled"', 'main.cbaco:4 "record/*"'],
    ["main.cbaco", 'write "rec|ord/${p}"', 'main.cbaco:4 "record/*"'],
    ["main.cbaco", "after op|ened", "main.cbaco:8 opened"],
    ["main.cbaco", 'write "record/${|p}"', "main.cbaco:10 p"],
    ["main.cbaco", "= |$who", "main.cbaco:8 who"],
    ["main.cbaco", "0h a|nn", "parts/people.cbaco:3 ann"],
    ["main.cbaco", "expect s|ign", "main.cbaco:9 sign"],
    ["main.cbaco", "parts/|people", "parts/people.cbaco:1"],
    ["main.cbaco", "rules.|strat", "rules.strat:1"],
    ["main.cbaco", "run t|idy", "rules.strat:5 tidy"],
    ["rules.strat", "one(d|rop", "rules.strat:1 drop"],
    ["rules.strat", "#t|idy#", "rules.strat:5 tidy"],
    ["rules.strat", "== $n|ame", "rules.strat:1 name"],
  ];
  for (const [file, place, found] of cases) {
    expect((await editor.ask("definition", file, place)).map(editor.show), place).toEqual([found]);
  }
  expect(await editor.ask("definition", "main.cbaco", "per|mit")).toEqual([]);
});

test("a family's category leads to the family, and a standard rule to its file", async () => {
  const editor = await editorOn({
    "a.cbaco": lines('category "ward/${w}"', 'principal ann in "ward/3"'),
    "a.strat": "one(auxPC)",
  });
  expect((await editor.ask("definition", "a.cbaco", "ward/|3")).map(editor.show)).toEqual(['a.cbaco:1 "ward/${w}"']);
  expect((await editor.ask("definition", "a.strat", "aux|PC"))[0].uri).toMatch(
    /^file:.*\/policies\/std\/auxiliary.strat$/,
  );
});

test("references reach including files and tests", async () => {
  const editor = await editorOn(CLINIC);
  const references = async (file, place, includeDeclaration) =>
    (await editor.ask("references", file, place, { context: { includeDeclaration } })).map(editor.show).sort();
  expect(await references("parts/people.cbaco", "a|nn", false)).toEqual(["main.cbaco:13 ann", "main.cbaco:14 ann"]);
  expect(await references("main.cbaco", "b|ob", true)).toEqual(["main.cbaco:15 bob", "parts/people.cbaco:4 bob"]);
  expect(await references("rules.strat", "t|idy", false)).toEqual(["main.cbaco:11 tidy", "rules.strat:6 tidy"]);
  expect(await references("main.cbaco", "$who, $|p", true)).toEqual(["main.cbaco:8 p", "main.cbaco:8 p"]);
});
