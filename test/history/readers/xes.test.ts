import { expect, test } from "vitest";
import { refusal, replay, wanted } from "../../support/histories.js";

const text = (key: string, value: string, inside = "") => `<string key="${key}" value="${value}">${inside}</string>`;
const event = (inside = "") =>
  `<event><date key="time:timestamp" value="2026-03-01T09:00:00Z"/>${text("concept:name", "read")}${inside}</event>`;
const BY_ANN = event(text("org:resource", "A &amp; Zo&#235;"));
const log = (inside: string) => `<log><trace>${text("concept:name", "c1")}${inside}</trace></log>`;

test("a trace's attributes reach its own events, wherever they stand", async () => {
  const first = `<trace>${BY_ANN}${text("concept:name", "c1")}${text("ward", "icu")}</trace>`;
  const { list } = await replay(`<log>${first}<trace>${text("concept:name", "c2")}${BY_ANN}</trace>${BY_ANN}</log>`, {
    attributes: [wanted("case:ward")],
  });
  expect(list.map(({ subject, resource, values }) => [subject, resource, values[0]])).toEqual([
    ["A & Zoë", "c1", "icu"],
    ["A & Zoë", "c2", undefined],
    ["A & Zoë", undefined, undefined],
  ]);
});

test("neither defaults nor nested attributes stand in for an event's own", async () => {
  const nested = event(text("note", "n", text("org:resource", "inner")));
  const xml = log(BY_ANN + nested).replace("<log>", `<log><global scope="event">${text("org:resource", "?")}</global>`);
  const { list } = await replay(xml, { attributes: [wanted("note.org:resource")] });
  expect(list[1]).toMatchObject({ subject: undefined, values: ["inner"] });
});

test("a declared encoding is followed", async () => {
  const xml = `<?xml version="1.0" encoding="ISO-8859-2"?>${log(event(text("org:resource", "Pawe\xb3")))}`;
  expect((await replay(Buffer.from(xml, "latin1"))).list[0].subject).toBe("Paweł");
});

test.each(['<!ENTITY who "ann">', '<!ENTITY who SYSTEM "who.txt">'])("%s is never expanded", async (entity) => {
  const xml = `<!DOCTYPE log [${entity}]>\n${log(event(text("org:resource", "&who;")))}`;
  expect(await refusal(replay(xml))).toMatch(/log:2: not valid XML: undefined entity/);
});

test("other XML, and events in odd places, are refused", async () => {
  expect(await refusal(replay("<html></html>"))).toMatch(/not an XES log/);
  expect(await refusal(replay(log(`<list>${BY_ANN}</list>`)))).toMatch(/`event` is misplaced/);
});
