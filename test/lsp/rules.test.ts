import { expect, test } from "vitest";
import { editorOn, lines } from "../support/editor.js";

const POLICY = lines(
  "action lend, return",
  "category member",
  'calendar desk { open mon "09:00" to "12:00" }',
  "event lent($who, $book) = $who lend $book",
  "obligation bring-back: member must return $book after lent($self, $book) within 9 days in desk",
  "obligation shelve: anyone must return $book after lent(_, $book)",
  'on violated bring-back { set $self.owes = "${book}" }',
  "never hoarding: lent($who, _) where count(lent($who, _) within 1h in desk) > 3",
  'log "loans.csv" { subject = "card/${who}" }',
  "test t { expect no hoarding breached }",
);

test("renames calendars and rules, and a duty's variable in its sanction too", async () => {
  const editor = await editorOn({ "a.cbaco": POLICY });
  const rename = async (place, newName) =>
    editor.edited(await editor.ask("rename", "a.cbaco", place, { newName }))["a.cbaco"];
  expect(await rename("calendar de|sk", "counter")).toBe(POLICY.replaceAll("desk", "counter"));
  expect(await rename("no hoar|ding", "greed")).toBe(POLICY.replaceAll("hoarding", "greed"));
  expect(await rename("violated bring|-back", "due")).toBe(POLICY.replaceAll("bring-back", "due"));
  expect(await rename('"${bo|ok}"', "b")).toBe(
    POLICY.replace("$book after lent($self, $book)", "$b after lent($self, $b)").replace("${book}", "${b}"),
  );
  await expect(rename("set $se|lf", "x")).rejects.toThrow("`$self` is the holder");
  await expect(rename("category mem|ber", "anyone")).rejects.toThrow("`anyone` would come to mean this category");
});

test("shows a calendar, a rule and a duty on anyone where they are named", async () => {
  const editor = await editorOn({ "a.cbaco": POLICY });
  const hover = async (place) => (await editor.ask("hover", "a.cbaco", place))?.contents.value;
  expect(await hover("1h in de|sk")).toContain('calendar desk { open mon "09:00" to "12:00" }');
  expect(await hover("no hoar|ding")).toContain("never hoarding: lent($who, _)");
  expect(await hover("she|lve")).toContain("Anyone can fulfil it");
});

test("lists every statement that has a name among the symbols", async () => {
  const editor = await editorOn({ "a.cbaco": POLICY });
  const symbols = await editor.ask("documentSymbol", "a.cbaco", "|action");
  expect(symbols.map(({ detail, name }) => `${detail} ${name}`)).toEqual(
    expect.arrayContaining(["calendar desk", "on violated bring-back", "never hoarding", "log loans.csv"]),
  );
});

test("declares a missing calendar", async () => {
  const editor = await editorOn({ "a.cbaco": POLICY.replace("1h in desk", "1h in weekdays") });
  const [{ title, edit }] = await editor.ask("codeAction", "a.cbaco", "week|days", { context: { diagnostics: [] } });
  expect(title).toBe("Declare calendar `weekdays`");
  expect(editor.edited(edit)["a.cbaco"]).toContain(
    '}\ncalendar weekdays { open [mon, tue, wed, thu, fri] "09:00" to "17:00" }\n',
  );
});
