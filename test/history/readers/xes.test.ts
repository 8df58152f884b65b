import fc from "fast-check";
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

test("a list keeps every item, with or without `values` around them", async () => {
  const items = text("flag", "a") + text("flag", "b");
  const xml = log(
    BY_ANN + event(`<list key="flags"><values>${items}</values></list>`) + event(`<list key="flags">${items}</list>`),
  );
  const { list } = await replay(xml, { attributes: [wanted("flags.0"), wanted("flags.1"), wanted("flags")] });
  for (const { values, lists } of list.slice(1))
    expect([values[0], values[1], lists[2]]).toEqual(["a", "b", ["a", "b"]]);
});

test.each(["NaN", "-nan"])("a float that is nan is missing, and a person called Nan is not", async (nan) => {
  const xml = log(event(`<string key="org:resource" value="Nan"/><float key="cost" value="${nan}"/>`));
  expect((await replay(xml, { attributes: [wanted("cost")] })).list).toMatchObject([
    { subject: "Nan", values: [undefined] },
  ]);
});

test("an attribute that is stated twice is not guessed at", async () => {
  expect(await refusal(replay(log(event(text("org:resource", "a") + text("org:resource", "b")))))).toMatch(
    /two values for `org:resource`/,
  );
});

test("the fast path reads what the parser reads, on the same lines", async () => {
  const attribute = fc
    .tuple(
      fc.constantFrom("org:resource", "n", "other", "a.(b"),
      fc.constantFrom("", " x ", "a>b", "é", "nan", "&amp;", "it's"),
      fc.constantFrom("string", "float"),
    )
    .map(([key, value, type]) => `<${type} key="${key}" value="${value}"/>`);
  const blank = fc.constantFrom("", "\n\t", "\r\n");
  const element = fc
    .tuple(blank, fc.array(attribute, { maxLength: 3 }), fc.constantFrom("2026-03-01", "2026-03-01", "bad"))
    .map(
      ([space, attributes, time]) =>
        `${space}<event>${[`<date key="time" value="${time}"/>`, '<id key="concept:name" value="a"/>', ...attributes].join(space)}</event>`,
    );
  const traces = fc.array(fc.array(fc.oneof(element, element, attribute), { maxLength: 6 }), { maxLength: 3 });
  const read = async (xml) => {
    const options = {
      attributes: ["n", "case:n", "a.(b"].map((name) => wanted(name)),
      skipBadRows: true,
      map: { resource: "" },
    };
    const { list, notes } = await replay(xml, options);
    return [list, notes.map((note) => note.replace(/.*log|two values.*/g, ""))];
  };
  await fc.assert(
    fc.asyncProperty(traces, async (all) => {
      const xml = `<log>${BY_ANN.replace("time:timestamp", "time")}${all.map((each) => `<trace>${each.join("")}</trace>`).join("\n")}</log>`;
      // Single quotes are too unusual for the fast path.
      expect(await read(xml)).toEqual(await read(xml.replace(/key="(.*?)"/g, "key='$1'")));
    }),
    { numRuns: Number(process.env.CBACO_FUZZ_RUNS ?? 60) },
  );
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
