// Holds the README and the manual to the product.
// `npm run docs` fills in the real output of each command, and `npm run docs -- -t model.md` does one page.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { Command } from "commander";
import { describe, expect, test } from "vitest";
import { addCommands } from "../src/cli/command-list.js";
import { Source } from "../src/source/source.js";
import { formatSource } from "../src/syntax/format/format.js";
import { ROOT } from "./support/cli.js";
import { anchorsOf, blocksOf, linksOf, readPages } from "./support/manual/pages.js";
import { abridges, follow } from "./support/manual/session.js";
import { policyFrom } from "./support/policy.js";

const UPDATING = import.meta.env.MODE === "update";
const pages = readPages();
const examplesOf = (text) => blocksOf(text).filter(({ language }) => ["cbaco", "strat"].includes(language));

test.each(pages.filter(({ text }) => text.includes("```console")))("$path shows real output", ({ path, text }) => {
  const { actual, wrongExits } = follow(text);
  const file = join(ROOT, path);
  if (UPDATING && readFileSync(file, "utf8") === text) writeFileSync(file, actual);
  else expect(actual, "`npm run docs` fills in the real output").toBe(text);
  expect(wrongExits, "end a command with `# exits N` when N is not 0").toEqual([]);
});

test.each(pages)("$path has examples that parse, and are tidy", ({ path, text }) => {
  const shown = examplesOf(text).filter(({ file }) => !file?.startsWith("untidy"));
  const faults = shown.flatMap(({ language, body, line }) => {
    try {
      return formatSource(new Source(`example.${language}`, body)) === body ? [] : `${path}:${line}: not tidy`;
    } catch (error) {
      // The manual of findings shows a syntax error on purpose, under that heading.
      if (
        text
          .slice(0, text.indexOf(body))
          .match(/^#+ .*/gm)
          ?.at(-1)
          .includes("syntax")
      )
        return [];
      return `${path}:${line}: ${error.diagnostics?.[0].message ?? error}`;
    }
  });
  expect(faults).toEqual([]);
});

test.each(pages)("$path has links that lead somewhere", ({ path, text }) => {
  const broken = linksOf(text).filter((link) => {
    const [target, anchor] = link.split("#");
    const file = target ? join(ROOT, dirname(path), target) : join(ROOT, path);
    return !existsSync(file) || (anchor && !anchorsOf(readFileSync(file, "utf8")).includes(anchor));
  });
  expect(broken).toEqual([]);
});

test("the examples of the language make one policy that compiles", () => {
  const examples = examplesOf(readFileSync(join(ROOT, "docs/language.md"), "utf8"));
  expect(examples.length).toBeGreaterThan(5);
  expect(() => policyFrom(examples.map(({ body }) => body).join(""))).not.toThrow();
});

test("the manual names every command and flag", async () => {
  const program = new Command("cbaco");
  await addCommands(program);
  const namesUnder = (parent, path) =>
    parent.commands.flatMap((command) => [
      `${path} ${command.name()}`,
      ...command.options.filter(({ hidden }) => !hidden).map(({ long }) => long),
      ...namesUnder(command, `${path} ${command.name()}`),
    ]);
  const manual = pages.map(({ text }) => text).join("\n");
  const names = new Set(namesUnder(program, "cbaco"));
  expect(names).toContain("cbaco import csv");
  expect([...names].filter((name) => !new RegExp(`${name}(?![\\w-])`).test(manual))).toEqual([]);
});

describe("following a page", () => {
  const page = (session) => `\`\`\`csv file=a/b.csv\nx\n\`\`\`\n\n\`\`\`console\n${session}\`\`\`\n`;

  test("fills in standard error, then standard output, and reports a wrong exit code", () => {
    expect(follow(page("$ cd a\n$ cat b.csv | cat; echo y >&2\nstale\n$ false\n$ false # exits 1\n"))).toEqual({
      actual: page("$ cd a\n$ cat b.csv | cat; echo y >&2\ny\nx\n$ false\n$ false # exits 1\n"),
      wrongExits: ["false → 1"],
    });
  });

  test.each([
    ["a\n…\nd\n", true],
    ["…\nc\n…\n", true],
    ["a\nb…\nc\nd\n", true],
    ["a\n…\nc\n", false],
    ["a\n…\nb.\n…\n", false],
    ["", false],
  ])("takes %j for part of the output: %s", (shown, expected) => {
    expect(abridges(shown, "a\nbb\nc\nd\n")).toBe(expected);
  });
});
