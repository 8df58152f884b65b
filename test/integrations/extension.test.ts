// Unpacks the VS Code extension outside the checkout, and drives what is in it.
// Packing needs tools of its own, so run `npm run vsix`, and then these with CBACO_VSIX=cbaco.vsix, as .ci/run does.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { unzipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { folderWith, ROOT } from "../support/cli.js";
import { CLINIC, editorOn } from "../support/editor.js";

const VSIX = process.env.CBACO_VSIX;
const unpacked = () => join(folderWith(unzipSync(readFileSync(VSIX))), "extension");
const jsonAt = (...path: string[]) => JSON.parse(readFileSync(join(...path), "utf8"));

describe.runIf(VSIX)("the packed extension", () => {
  test("has every file that its manifest names, and a grammar for each language", () => {
    const folder = unpacked();
    const { main, version, contributes } = jsonAt(folder, "package.json");
    expect(version).toBe(jsonAt(ROOT, "package.json").version);
    const named = [main, ...contributes.languages.map(({ configuration }) => configuration)];
    expect(named.filter((path) => !existsSync(join(folder, path)))).toEqual([]);
    const scopes = contributes.grammars.map(({ language, path }) => [language, jsonAt(folder, path).scopeName]);
    expect(scopes).toEqual(contributes.languages.map(({ id }) => [id, `source.${id}`]));
  });

  test("serves both languages, with the standard rules and nothing installed", async () => {
    const folder = unpacked();
    const files = { ...CLINIC, "own.strat": '#closeAll#; setPos(all(property(crtGraph, node, ent =~ "^a")))\n' };
    const editor = await editorOn(files, {}, [join(folder, "server.cjs"), "--stdio"]);
    expect((await editor.ask("hover", "main.cbaco", "permit doc|tor")).contents.value).toContain("ann");
    // The findings for the text as it was opened must not be taken for those of the edit.
    await editor.findings("main.cbaco");
    await editor.type("main.cbaco", `${CLINIC["main.cbaco"]}principal eve in staf\n`);
    expect(await editor.findings("main.cbaco")).toMatchObject([{ code: "undeclared" }]);

    const [standard] = await editor.ask("definition", "own.strat", "#close|All");
    expect(fileURLToPath(standard.uri)).toContain(join(folder, "policies/std"));
    await editor.findings("own.strat");
    await editor.type("own.strat", files["own.strat"].replace("^a", "(a"));
    expect(await editor.findings("own.strat")).toMatchObject([
      { message: expect.stringContaining("regular expression") },
    ]);
  });
});
