import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, realpathSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join, resolve } from "node:path";
import { BIN, folderWith, ROOT } from "../cli.js";
import { blocksOf } from "./pages.js";

/** A `$ ` line with those that a backslash joins to it, then all up to the next. */
const COMMAND = /^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)/gm;

/**
 * Follows a page as its reader would, in a scratch copy of the examples. Returns the page as it would be with each
 * command's real output, and the commands whose exit code is not the one shown.
 */
export function follow(text: string) {
  const shell = newShell();
  const wrongExits = [];
  let actual = "";
  let copied = 0;
  for (const { language, file, body, start, line } of blocksOf(text)) {
    if (file) shell.write(file, body);
    if (language !== "console") continue;
    if (!body.startsWith("$ ")) throw new Error(`the console block on line ${line} does not start with a command`);
    actual += text.slice(copied, start);
    copied = start + body.length;
    for (const [, command, shown] of body.matchAll(COMMAND)) {
      const { status, output } = shell.run(command);
      if (status !== Number(/# exits (\d+)$/.exec(command)?.[1] ?? 0)) wrongExits.push(`${command} → ${status}`);
      actual += `$ ${command}\n${abridges(shown, output) ? shown : output}`;
    }
  }
  return { actual: actual + text.slice(copied), wrongExits };
}

/** A line `…` stands for any lines, and `…` within a line for any part of it. Blank lines at the end do not count. */
export function abridges(shown: string, output: string) {
  const lines = (text) => (text.trimEnd() ? text.trimEnd().split("\n") : []);
  const literal = (line) => line.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&").replaceAll("…", ".*");
  const pattern = lines(shown).map((line) => (line.trim() === "…" ? "(?:.*\n)*?" : `${literal(line)}\n`));
  return new RegExp(`^${pattern.join("")}$`).test([...lines(output), ""].join("\n"));
}

/** Stands in a folder with the examples, where cbaco is on the PATH and can be imported. */
function newShell() {
  const home = realpathSync(folderWith({ "package.json": '{ "type": "module" }' }));
  for (const name of ["bin", "node_modules"]) mkdirSync(join(home, name));
  symlinkSync(ROOT, join(home, "node_modules/cbaco"));
  writeFileSync(join(home, "bin/cbaco"), '#!/bin/sh\nexec node "$CBACO_BIN" "$@"\n', { mode: 0o755 });
  let cwd = join(home, "project");
  cpSync(join(ROOT, "policies"), join(cwd, "policies"), { recursive: true });
  const env = {
    PATH: [join(home, "bin"), dirname(process.execPath), process.env.PATH].join(delimiter),
    HOME: home,
    CBACO_BIN: BIN,
    ...Object.fromEntries(
      ["AUTHOR", "COMMITTER"].flatMap((role) => [
        [`GIT_${role}_NAME`, "Reader"],
        [`GIT_${role}_EMAIL`, "reader@example.org"],
      ]),
    ),
  };
  return {
    write(file: string, body: string) {
      mkdirSync(dirname(resolve(cwd, file)), { recursive: true });
      writeFileSync(resolve(cwd, file), body);
    },
    run(command: string) {
      // The shell's last folder comes back on descriptor 3, so that a `cd` lasts.
      const script = `${command}\nstatus=$?; pwd >&3; exit $status`;
      const stdio = ["ignore", "pipe", "pipe", "pipe"] as const;
      const { status, output } = spawnSync("/bin/sh", ["-c", script], {
        cwd,
        env,
        encoding: "utf8",
        stdio: [...stdio],
      });
      cwd = output[3].trimEnd() || cwd;
      return { status, output: `${output[2]}${output[1]}`.replace(/[^\n]$/, "$&\n") };
    },
  };
}
