import { expect, test } from "vitest";
import { diffOf } from "../support/diff.js";

const NAMES = "action read, write\nresource chart\ncategory staff, guest\n";
const lines = (count: number, line: (at: number) => string) =>
  Array.from({ length: count }, (_, at) => `${line(at)}\n`).join("");

test("3,000 users gaining one right is one row", async () => {
  const old = NAMES + lines(3000, (at) => `category team${at % 7} in staff\nprincipal u${at} in team${at % 7}`);
  const { text, json } = await diffOf(old, `permit staff to read chart\n${old}`);
  expect(text()).toBe(`+ policy.cbaco:1  permit staff to read chart
    gain  u0, u1, u10, u100 and 2,996 more  read chart

3,000 permissions gained
`);
  expect(json.gained).toHaveLength(3000);
  expect(text(true)).toContain("u2999");
});

test("so is 3,000 lines that assign to one category", async () => {
  const old = `${NAMES}permit staff to read chart\n`;
  const { text } = await diffOf(old, old + lines(3000, (at) => `principal u${at} in staff`));
  expect(text().match(/gain /g)).toHaveLength(1);
  expect(text()).toContain("2,997 more lines");
});

test.each([
  ["an inclusion", "category guest in staff", "gain  gus  read chart"],
  ["a group of resources", "resource scan in chart", "gain  sam  read scan"],
  ["a group of actions", "action write in read", "gain  sam  write chart"],
  ["a forbid", "forbid staff to read chart", "loss, now denied  sam  read chart"],
  ["a ban", "ban guest to write chart", "now denied  gus  write chart"],
  ["an obligation", "obligation study: staff must read chart", "now obliged  sam  study"],
])("a change stands under the line that causes it: %s", async (_, line, row) => {
  const old = `${NAMES}principal sam in staff\nprincipal gus in guest\npermit staff to read chart\n`;
  expect((await diffOf(old, old + line)).text()).toContain(`+ policy.cbaco:7  ${line}\n    ${row}\n`);
  expect((await diffOf(old + line, old)).text()).toContain(`- main:policy.cbaco:7  ${line}\n`);
});

test("Markdown keeps a name inside a code span and inside its cell", async () => {
  const name = JSON.stringify("`@all|<img src=x>\\|\n``");
  const { markdown } = await diffOf(NAMES, `${NAMES}principal ${name} in staff\npermit staff to read chart`);
  expect(markdown()).toContain("| gain | ``` `@all\\|<img src=x>\\u005c\\|\\n`` ``` | `read` `chart` |\n");
});

test("Markdown fits a comment, and says what it left out", async () => {
  const long = (at: number) => `${"界".repeat(200)}${at}`;
  const grants = lines(900, (at) => `resource ${long(at)}\npermit staff to read ${long(at)}\nevent e${long(at)}`);
  const { markdown } = await diffOf(NAMES, `${NAMES}principal sam in staff\n${grants}`);
  expect(Buffer.byteLength(markdown())).toBeLessThan(60_000);
  expect(markdown()).toMatch(/900 permissions gained.*more causes.*more rules/s);
});
