import { expect, test } from "vitest";
import { CLINIC, editorOn, lines } from "../support/editor.js";

async function renamer(files) {
  const editor = await editorOn(files);
  const rename = async (file, place, newName) => editor.edited(await editor.ask("rename", file, place, { newName }));
  return { editor, rename };
}

const replaced = (files, from, to) =>
  Object.fromEntries(files.map((file) => [file, CLINIC[file].replaceAll(from, to)]));

test("reaches the files that include this one, and quotes when needed", async () => {
  const { rename } = await renamer(CLINIC);
  const files = ["main.cbaco", "parts/people.cbaco"];
  expect(await rename(files[1], "a|nn", "Ann O'Hara")).toEqual(replaced(files, "ann", '"Ann O\'Hara"'));
  expect(await rename(files[1], "a|nn", '"a\\*"')).toEqual(replaced(files, "ann", '"a\\*"'));
  expect(await rename(files[0], "do|ctor", "any")).toEqual(replaced(files, "doctor", '"any"'));
  expect(await rename(files[0], "do|ctor", "doctor")).toEqual({});
});

test("renames schemes, obligations, rules and variables", async () => {
  const { rename } = await renamer(CLINIC);
  expect(await rename("main.cbaco", "op|ened", "seen")).toEqual(replaced(["main.cbaco"], "opened", "seen"));
  expect(await rename("main.cbaco", "expect si|gn", "seal")).toEqual(replaced(["main.cbaco"], /sign\b/g, "seal"));
  expect(await rename("main.cbaco", "ti|dy", "neat")).toEqual(replaced(["main.cbaco", "rules.strat"], "tidy", "neat"));
  expect(await rename("rules.strat", "$n|ame", "$who")).toEqual(replaced(["rules.strat"], "$name", "$who"));
  expect((await rename("main.cbaco", "$self, $|p", "id"))["main.cbaco"]).toBe(
    CLINIC["main.cbaco"].replace('write "record/${p}"', 'write "record/${id}"').replace("$self, $p", "$self, $id"),
  );
});

test("keeps the four kinds apart, and takes both spellings of a name", async () => {
  const text = (category) =>
    lines("action x", "resource x, y", `category ${category}`, `principal x in ${category}`).replaceAll("\n", "\r\n");
  const { rename } = await renamer({ "a.cbaco": `${text("x")}permit /* 😀 x */ "x" to x x` });
  expect(await rename("a.cbaco", "category |x", "y")).toEqual({ "a.cbaco": `${text("y")}permit /* 😀 x */ y to x x` });
});

test("crosses to another policy only through a file that names the thing", async () => {
  const own = lines('include "shared.cbaco"', "principal ann in staff");
  const { rename } = await renamer({
    "a.cbaco": own,
    "b.cbaco": own,
    "shared.cbaco": "category staff\n",
    "c.cbaco": "category staff\n",
  });
  expect(Object.keys(await rename("a.cbaco", "st|aff", "crew")).sort()).toEqual(["a.cbaco", "b.cbaco", "shared.cbaco"]);
  expect(Object.keys(await rename("a.cbaco", "a|nn", "amy"))).toEqual(["a.cbaco"]);
});

test("prepares with the bare name, and only on a name", async () => {
  const editor = await editorOn(CLINIC);
  expect((await editor.ask("prepareRename", "main.cbaco", "record/se|aled")).placeholder).toBe("record/sealed");
  expect(await editor.ask("prepareRename", "main.cbaco", "per|mit")).toBeNull();
  await expect(editor.ask("prepareRename", "main.cbaco", "rec|ord/*")).rejects.toThrow(/a pattern or a template/);
  await expect(editor.ask("prepareRename", "rules.strat", "t|ry")).rejects.toThrow(/none of your files defines `try`/);
});

test("refuses what would change the meaning", async () => {
  const { rename } = await renamer(CLINIC);
  const cases = [
    ["main.cbaco", "do|ctor", "staff", /merge `doctor` with the category `staff` \(.*people.cbaco:1\)/],
    ["main.cbaco", "ch|art", "record/chart", /change what `"record\/\*"` covers/],
    ["main.cbaco", "record/se|aled", "sealed", /change what `"record\/\*"` covers/],
    ["main.cbaco", "record/se|aled", "record/shut", /change what `"record\/\$\{p\}"` covers/],
    ["main.cbaco", "ch|art", "chart*", /not a plain name/],
    ["main.cbaco", "ch|art", " ", /empty/],
    ["main.cbaco", "$w|ho", "p", /merge/],
    ["main.cbaco", "$w|ho", "a b", /a letter and then/],
    ["main.cbaco", "$s|elf", "me", /`\$self` is the holder/],
    ["rules.strat", "d|rop", "tidy", /merge/],
    ["rules.strat", "d|rop", "auxPC", /merge/],
    ["rules.strat", "d|rop", "Repeat", /built in/],
  ];
  for (const [file, place, name, reason] of cases) {
    await expect(rename(file, place, name), name).rejects.toThrow(reason);
  }
});

test.each([
  ["a family", lines('category "ward/${w}"', 'principal ann in "ward/3"'), "ward/|3", "ward/4", /covers/],
  [
    "a principal's pattern",
    lines("category c", 'principal "guest/*" in c', "principal ann"),
    "a|nn",
    "guest/ann",
    /covers/,
  ],
  [
    "a holder's own resource",
    lines(
      "action a",
      'resource "home/ann"',
      "category c",
      "principal ann in c",
      'obligation o: c must a "home/${self}"',
    ),
    "a|nn in",
    "amy",
    /covers/,
  ],
  [
    "an argument",
    lines("principal ann", "event e($w) = $w _ _", "on e(ann) {}"),
    "a|nn",
    "amy",
    /compared as plain text.*:3/,
  ],
  [
    "a comparison",
    lines("principal ann", 'event e = $w _ _ where $w != "ann"'),
    "a|nn",
    "amy",
    /compared as plain text.*:2/,
  ],
  [
    "a log's fixed action",
    lines("action badge", 'log "doors*" { action = "badge" as text }'),
    "bad|ge",
    "enter",
    /plain text.*:2/,
  ],
  ["a rule's text", lines('use "a.strat"', "category west"), "we|st", "east", /compared as plain text.*a.strat:1/],
  [
    "a name that only a test has",
    lines("principal ann", "action a", 'test "t" { at 0h amy a _ }'),
    "a|nn",
    "amy",
    /merge/,
  ],
  ["a broken statement", lines("category c", "permit c to"), "category |c", "d", /mend it first/],
  [
    "a test's attribute",
    lines("principal ann", "action a", 'test "t" { at 0h _ a _ with by = ann }'),
    "a|nn",
    "amy",
    /plain text.*:3/,
  ],
  [
    "a holder's own pattern",
    lines(
      "action a",
      'resource "home/amy/*"',
      "category c",
      "principal ann in c",
      "event e($f) = _ a $f",
      'obligation o: c must a "home/${self}/${f}" after e($f)',
    ),
    "a|nn in",
    "amy",
    /covers/,
  ],
  ["a missing file", lines('include "gone.cbaco"', "category c"), "category |c", "d", /gone.cbaco/],
  ["a restated scheme", lines("event e($w) = $w _ _", "event e($w) = $w _ _"), "$|w", "v", /would bring an error/],
])("refuses because of %s", async (_, text, place, name, reason) => {
  const { rename } = await renamer({ "a.cbaco": text, "a.strat": 'rule r { match c: C { ent == "west" } delete c }' });
  await expect(rename("a.cbaco", place, name)).rejects.toThrow(reason);
});

test("allows a name that stays under its pattern", async () => {
  const { rename } = await renamer({ "a.cbaco": 'resource "doc/*", "doc/a"' });
  expect(await rename("a.cbaco", "doc/|a", "doc/b")).toEqual({ "a.cbaco": 'resource "doc/*", "doc/b"' });
});
