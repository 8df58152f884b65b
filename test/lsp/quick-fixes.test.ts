import { expect, test } from "vitest";
import { editorOn, lines } from "../support/editor.js";

const BASE = [
  "action read",
  "resource chart",
  "category staff // all",
  "principal ann in staff",
  "permit staff to read chart",
];

async function fixesFor(text, place) {
  const editor = await editorOn({ "a.cbaco": text });
  const actions = await editor.ask("codeAction", "a.cbaco", place, { context: { diagnostics: [] } });
  return {
    editor,
    fixes: Object.fromEntries(actions.map(({ title, edit }) => [title, editor.edited(edit)["a.cbaco"]])),
  };
}

test("an unknown name is corrected, or declared beside its kind", async () => {
  const { fixes } = await fixesFor(lines(...BASE, "principal bob in staf"), "bob in staf|");
  expect(fixes).toEqual({
    "Change to `staff`": lines(...BASE, "principal bob in staff"),
    "Declare category `staf`": lines(...BASE.toSpliced(3, 0, "category staf"), "principal bob in staf"),
  });
});

test("a declaration has quotes, parameters and the file's line ends", async () => {
  const { fixes } = await fixesFor('on "big fire"($a, _) {\r\n}\r\n', '|"big');
  expect(fixes).toEqual({
    "Declare event `big fire`": 'event "big fire"($x1, $x2)\r\non "big fire"($a, _) {\r\n}\r\n',
  });
});

test("a warning is mended or silenced", async () => {
  const { editor, fixes } = await fixesFor(lines(...BASE, "  principal ann in staff"), "  principal ann in s|taff");
  expect(Object.values(fixes)).toEqual([
    lines(...BASE),
    lines(...BASE, "  // cbaco-ignore duplicate", "  principal ann in staff"),
  ]);
  await editor.type("a.cbaco", fixes["Silence `duplicate` here"]);
  expect(await editor.findings("a.cbaco")).toEqual([]);
});

test("an error cannot be silenced", async () => {
  const { editor, fixes } = await fixesFor(lines(...BASE, "ban staff to read chart"), "ban s|taff");
  expect((await editor.findings("a.cbaco")).map(({ code }) => code)).toContain("conflict");
  expect(fixes).toEqual({});
});
