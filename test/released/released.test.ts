// Holds this build to what each release wrote and offered, as scripts/record-release.js recorded it.
// A failure here breaks someone's files or scripts: mend the code, and leave the fixtures as they are.
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Command } from "commander";
import { parse } from "csv-parse/sync";
import { describe, expect, test, vi } from "vitest";
import { addCommands } from "../../src/cli/command-list.js";
import { cbaco, folderWith, ROOT } from "../support/cli.js";

// Notes and warnings would only clutter the test's output.
vi.mock("../../src/cli/streams.js", async (original) => ({ ...(await original()), tell() {} }));

const FIXTURES = join(ROOT, "test/released/fixtures");
const jsonAt = (...path: string[]) => JSON.parse(readFileSync(join(...path), "utf8"));

/** Objects may gain fields. Lists keep their length and order, and every value stays. */
function expectFieldsKept(actual: unknown, released: object) {
  expect(actual).toMatchObject(released);
}

/** Columns may be added after the last. */
function expectColumnsKept(actual: string, released: string) {
  const rows = parse(released);
  expect(parse(actual).map((row) => row.slice(0, rows[0].length))).toEqual(rows);
}

/** Runs a command in this process, which is much quicker than starting one. Returns its exit code and its output. */
async function run(command: string, folder: string) {
  const program = new Command("cbaco").exitOverride();
  const args = command.split(" ");
  await addCommands(program, args[0]);
  process.chdir(folder);
  try {
    await program.parseAsync([...args, "-o", "printed"], { from: "user" });
    return { status: process.exitCode ?? 0, printed: readFileSync("printed", "utf8") };
  } finally {
    process.exitCode = undefined;
    process.chdir(ROOT);
  }
}

describe.each(readdirSync(FIXTURES))("as in release %s,", (version) => {
  const [inputs, written] = ["inputs", "written"].map((name) => join(FIXTURES, version, name));
  const release = jsonAt(FIXTURES, version, "release.json");

  test.each(release.runs.map(Object.values))("cbaco %s", async (command, file, status) => {
    const folder = folderWith();
    for (const source of [inputs, written]) cpSync(source, folder, { recursive: true });
    const result = await run(command, folder);
    expect(result.status).toBe(status);
    if (file.endsWith(".json")) expectFieldsKept(JSON.parse(result.printed), jsonAt(written, file));
    if (file.endsWith(".csv")) expectColumnsKept(result.printed, readFileSync(join(written, file), "utf8"));
    // The steps of a simulation are those of the standard rules, which may change. Its old trace need only open.
    const trace = command.match(/^run .*--trace (\S+)/)?.[1];
    if (trace) expectFieldsKept(jsonAt(folder, trace), jsonAt(written, trace));
  });

  test("every command, flag and choice exists", async () => {
    const program = new Command("cbaco");
    await addCommands(program);
    const missing = Object.entries(release.commands).flatMap(([name, flags]) => {
      const words = name.split(" ").slice(1);
      const command = words.reduce((parent, word) => parent?.commands.find((each) => each.name() === word), program);
      if (!command) return name;
      // Commander keeps --help apart, and main.ts adds --version.
      const own = Object.entries(flags).filter(([spelling]) => !/--(help|version)$/.test(spelling));
      return own.flatMap(([spelling, choices]) => {
        const { short, long, required, variadic } = program.createOption(spelling);
        const option = command.options.find((each) => each.long === long && (!short || each.short === short));
        if (option?.required !== required || (variadic && !option.variadic)) return `${name} ${spelling}`;
        return choices
          .filter((choice) => !option.argChoices?.includes(choice))
          .map((each) => `${name} ${long} ${each}`);
      });
    });
    expect(missing).toEqual([]);
    expect(cbaco("-V", ROOT).stdout).toMatch(/^\d+\.\d+\.\d+\n$/);
  });

  test("the library has every export, and gives the same answers", async () => {
    const library = await import("../../src/index.js");
    expect(Object.keys(library)).toEqual(expect.arrayContaining(release.exports));
    const declared = readFileSync(join(ROOT, "dist/types/index.d.ts"), "utf8").match(/\w+/g);
    expect(declared).toEqual(expect.arrayContaining(release.types));
    const { useLibrary } = await import(join(inputs, "use-library.mjs"));
    expectFieldsKept(useLibrary(library), jsonAt(written, "library.json"));
  });
});
