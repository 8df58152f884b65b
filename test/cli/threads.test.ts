// Other threads read only for the built command, and only a large history. Standard input is always read in one.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { cbaco, folderWith } from "../support/cli.js";

const POLICY = `action "*"
category staff
principal "*" in staff
permit staff to "*" "*"
event made($k) = _ "kms:Make" $k where size > 1
obligation use: any staff must "kms:Use" $k after made($k) within 5s`;

/** Enough files to be worth threads. Each has events before and after those of its neighbours. */
function bucket() {
  const files = Array.from({ length: 1300 }, (_, at) => {
    const call = (eventName, second, more = {}) => ({
      eventTime: new Date(Date.UTC(2026, 0, 1, 0, 0, second)).toISOString(),
      eventSource: "kms.amazonaws.com",
      eventName,
      userIdentity: { arn: `zoë${at % 3}` },
      resources: [{ ARN: `key/${at}` }],
      ...more,
    });
    const Records = [call("Use", at + (at % 8), at % 7 ? {} : { errorCode: "No" }), call("Make", at, { size: at % 4 })];
    const plain = `${JSON.stringify({ time: "2026-01-01T00:00:09Z", subject: "ida", action: "wave", resource: "r" })}\n`;
    return [`in/${String(at).padStart(4, "0")}`, gzipSync(at === 701 ? plain : JSON.stringify({ Records }))];
  });
  return folderWith({ "policy.cbaco": POLICY, ...Object.fromEntries(files) });
}

test("files that are read side by side give the report of one thread, or the error of the first bad file", () => {
  const folder = bucket();
  const names = Array.from({ length: 1300 }, (_, at) => join(folder, "in", String(at).padStart(4, "0")));
  const input = Buffer.concat(names.map((name) => readFileSync(name)));
  const [apart, joined] = [
    cbaco("simulate in --format csv --all", folder),
    cbaco("simulate - --format csv --all", folder, { input }),
  ];
  expect(apart.stdout).toContain("violated");
  expect(apart.stdout).toBe(joined.stdout);
  for (const at of [901, 902]) writeFileSync(names[at], '{"Records":[');
  expect(cbaco("simulate in", folder)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/0901:1: the file is cut off/),
  });
});
