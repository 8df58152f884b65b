import { join } from "node:path";
import { expect, test } from "vitest";
import { Input } from "../../src/files/input.js";
import { TextStream } from "../../src/files/text-stream.js";
import { folderWith } from "../support/cli.js";
import { refusal } from "../support/histories.js";

const FILLER = "0123456789\n".repeat(10_000);

async function decoded(parts: Buffer[], encoding?: string) {
  const input = new Input(join(folderWith({ file: Buffer.concat(parts) }), "file"));
  let all = "";
  for await (const text of new TextStream(input, encoding).texts()) all += text;
  return all;
}

test.each(["utf8", "utf16le"] as const)("characters of %s survive every split between chunks", async (encoding) => {
  const text = "aé€😀\n".repeat(80_000);
  expect((await decoded([Buffer.from(`\ufeff${text}`, encoding)])) === text).toBe(true);
});

test("Windows-1252 may first show itself far into a file, or in its last byte", async () => {
  expect((await decoded([Buffer.from(`${FILLER}\x80 Zoë`, "latin1")])).slice(-6)).toBe("\n€ Zoë");
  expect((await decoded([Buffer.from(`${FILLER}Zoë`, "latin1")])).slice(-4)).toBe("\nZoë");
});

test("a mix of encodings names the line that is not UTF-8, whichever comes first", async () => {
  const [utf8, latin] = [Buffer.from("Zoë\n"), Buffer.from("Zoë\n", "latin1")];
  expect(await refusal(decoded([utf8, Buffer.from(FILLER), latin]))).toMatch(/file:10002: .*--encoding/);
  expect(await refusal(decoded([latin, Buffer.from(FILLER), utf8]))).toMatch(/file:1: .*--encoding/);
});

test("an encoding can be named", async () => {
  expect(await decoded([Buffer.from("Pawe\xb3", "latin1")], "windows-1250")).toBe("Paweł");
  expect(await refusal(decoded([Buffer.from("a")], "klingon"))).toMatch(/no encoding `klingon`/);
});
