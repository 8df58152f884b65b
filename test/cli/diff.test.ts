import { execFileSync } from "node:child_process";
import { existsSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { cbaco, folderWith } from "../support/cli.js";

const NAMES = "action read, write\nresource chart\ncategory nurse\nprincipal carla in nurse\n";
const READS = "permit nurse to read chart\n";
const WRITES = "permit nurse to write chart\n";

function repositoryWith(files: Record<string, string | Uint8Array>, prepare?: (folder: string) => void) {
  const folder = folderWith(files);
  prepare?.(folder);
  const settings = ["-c", "user.name=t", "-c", "user.email=t@example.org", "-c", "commit.gpgsign=false"];
  const env = { ...process.env, GIT_DIR: undefined, GIT_INDEX_FILE: undefined, GIT_WORK_TREE: undefined };
  for (const args of ["init -q", "add -A", "commit -qm first"]) {
    execFileSync("git", [...settings, ...args.split(" ")], { cwd: folder, env });
  }
  return folder;
}

test("exits with 0 for no difference, 1 for one, and 2 for a policy that does not compile", () => {
  const folder = folderWith({ "a.cbaco": NAMES, "b.cbaco": NAMES + READS, "c.cbaco": READS });
  expect(cbaco("diff a.cbaco a.cbaco", folder)).toMatchObject({ status: 0, stdout: "no difference\n" });
  expect(cbaco("diff a.cbaco b.cbaco", folder).status).toBe(1);
  expect(cbaco("diff a.cbaco c.cbaco", folder)).toMatchObject({ status: 2, stdout: "" });
  expect(cbaco("diff a.cbaco", folder).stderr).toContain("compares two policies");
});

describe("--base", () => {
  test("reads includes as they were, from any folder and in any encoding", () => {
    const folder = repositoryWith({
      "ward/policy.cbaco": 'include "../names.cbaco"\ninclude "gone/grants.cbaco"\n',
      "names.cbaco": NAMES,
      "ward/gone/grants.cbaco": Buffer.from(`\ufeff${READS}`, "utf16le"),
    });
    rmSync(join(folder, "ward/gone"), { recursive: true });
    writeFileSync(join(folder, "ward/policy.cbaco"), `include "../names.cbaco"\n${WRITES}`);
    const expected = { gained: [["carla", "write", "chart"]], lost: [["carla", "read", "chart"]] };
    expect(cbaco("diff --base HEAD --format json", join(folder, "ward")).json()).toMatchObject(expected);
    expect(cbaco("diff --base HEAD ward/policy.cbaco", folder).stdout).toContain("- HEAD:ward/gone/grants.cbaco:1");
  });

  test("reads used files as they were", () => {
    const policy = 'use "s.strat"\naction go\nevent went = _ go _\non went { run tidy }';
    const folder = repositoryWith({ "policy.cbaco": policy, "s.strat": "strategy tidy { id }" });
    writeFileSync(join(folder, "s.strat"), "strategy tidy { fail }");
    expect(cbaco("diff --base HEAD --format json", folder).json().changed).toMatchObject([{ kind: "reaction" }]);
  });

  test.skipIf(process.platform === "win32")("follows a link as it was", () => {
    const folder = repositoryWith({ "a.txt": NAMES + READS, "b.txt": NAMES }, (at) =>
      symlinkSync("a.txt", join(at, "policy.cbaco")),
    );
    rmSync(join(folder, "policy.cbaco"));
    symlinkSync("b.txt", join(folder, "policy.cbaco"));
    expect(cbaco("diff --base HEAD --format json", folder).json().lost).toEqual([["carla", "read", "chart"]]);
  });

  test("a new file is all gains, and a deleted one all losses", () => {
    const folder = repositoryWith({ "old.cbaco": NAMES + READS });
    rmSync(join(folder, "old.cbaco"));
    writeFileSync(join(folder, "new.cbaco"), NAMES + WRITES);
    const added = cbaco("diff --base HEAD new.cbaco --format json", folder);
    expect(added.json().gained).toEqual([["carla", "write", "chart"]]);
    expect(added.stderr).toContain("new.cbaco did not exist at `HEAD`");
    expect(cbaco("diff --base HEAD old.cbaco --format json", folder).json().lost).toHaveLength(1);
    expect(cbaco("diff --base HEAD never.cbaco", folder).status).toBe(2);
  });

  test.each(["nope", "--output=made", "HEAD..HEAD", "^HEAD", "HEAD:policy.cbaco", ""])("refuses the ref %j", (ref) => {
    const folder = repositoryWith({ "policy.cbaco": NAMES });
    const { status, stderr } = cbaco(["diff", `--base=${ref}`], folder);
    expect([status, existsSync(join(folder, "made"))]).toEqual([2, false]);
    expect(stderr).toContain(`git knows no commit \`${ref}\``);
  });

  test("says which version does not compile", () => {
    const folder = repositoryWith({ "policy.cbaco": READS });
    writeFileSync(join(folder, "policy.cbaco"), NAMES + READS);
    expect(cbaco("diff --base HEAD", folder).stderr).toContain("at `HEAD`, policy.cbaco does not compile");
  });

  test("needs git and a repository", () => {
    const folder = folderWith({ "policy.cbaco": NAMES });
    const run = (env: Record<string, string>) => cbaco("diff --base HEAD", folder, { env });
    expect(run({ GIT_CEILING_DIRECTORIES: dirname(folder) }).stderr).toContain("is not in a git repository");
    expect(run({ PATH: folder }).stderr).toContain("cannot run git: it is not installed");
  });
});
