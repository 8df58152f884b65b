// Records what a release writes and offers, for test/released/ to hold later builds to.
// Usage: node scripts/record-release.js CHECKOUT, where the release is built.
import { deepStrictEqual } from "node:assert";
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

/** @typedef {Record<string, Record<string, string[]>>} Commands Each command's flags, and each flag's choices. */

const checkout = resolve(process.argv[2] ?? ".");
const { version } = JSON.parse(readFileSync(join(checkout, "package.json"), "utf8"));
const folder = fileURLToPath(new URL(`../test/released/fixtures/${version}`, import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), "cbaco-release-"));

/** @param {string[]} args @returns {{ status: number, stdout: string }} */
function cbaco(args) {
  const command = [join(checkout, "bin/cbaco.js"), ...args];
  const { status, stdout, stderr } = spawnSync(process.execPath, command, { cwd: scratch, encoding: "utf8" });
  if (status !== 0 && status !== 1) throw new Error(`cbaco ${args.join(" ")} failed:\n${stderr}`);
  return { status, stdout };
}

/** @param {string} line Of commands.txt. @returns {{ command: string, file: string, status: number }} */
function run(line) {
  const [command = "", file = ""] = line.split(" > ");
  const { status, stdout } = cbaco(command.split(" "));
  const path = join(scratch, file);
  if (existsSync(path)) deepStrictEqual(JSON.parse(stdout), JSON.parse(readFileSync(path, "utf8")), line);
  else writeFileSync(path, stdout);
  return { command, file, status };
}

/** @param {string[]} words A command's name. @returns {Commands} It and all under it, as their help lists them. */
function commandsUnder(words) {
  const help = cbaco([...words, "--help"]).stdout.replace(/\n {3,}/g, " ");
  const flags = [...help.matchAll(/^ {2}(-\S+(?: \S+)*).*/gm)].map(([line, spelling]) => {
    const choices = line.match(/\(choices: ((?:"[^"]+"(?:, )?)+)/)?.[1] ?? "";
    return [spelling, JSON.parse(`[${choices.replace(/, $/, "")}]`)];
  });
  const listed = help.includes("[command]") ? [...help.matchAll(/^ {2}([a-z]+) {2}/gm)] : [];
  const below = listed.map(([, name = ""]) => (name === "help" ? {} : commandsUnder([...words, name])));
  return Object.assign({ [["cbaco", ...words].join(" ")]: Object.fromEntries(flags) }, ...below);
}

/** @param {string} path @param {unknown} value @returns {void} */
function writeJson(path, value) {
  writeFileSync(path, `${JSON.stringify(value, null, 2)}\n`);
}

try {
  cpSync(join(folder, "inputs"), scratch, { recursive: true });
  const lines = readFileSync(join(folder, "commands.txt"), "utf8").match(/^[a-z].*/gm) ?? [];
  const runs = lines.map(run);
  const commands = commandsUnder([]);

  const library = await import(pathToFileURL(join(checkout, "dist/index.js")).href);
  const { useLibrary } = await import(pathToFileURL(join(folder, "inputs/use-library.mjs")).href);
  writeJson(join(scratch, "library.json"), useLibrary(library));
  const declarations = readFileSync(join(checkout, "dist/types/index.d.ts"), "utf8");
  const types = declarations.match(/(?<=export type \{[^}]*)\w+/g);

  for (const input of readdirSync(join(folder, "inputs"))) rmSync(join(scratch, input), { recursive: true });
  rmSync(join(folder, "written"), { recursive: true, force: true });
  cpSync(scratch, join(folder, "written"), { recursive: true });
  writeJson(join(folder, "release.json"), { exports: Object.keys(library), types, commands, runs });
} finally {
  rmSync(scratch, { recursive: true });
}
