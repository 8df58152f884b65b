import { expect, test } from "vitest";
import { cbaco, folderWith } from "../support/cli.js";

const names = (prefix: string, count: number) => Array.from({ length: count }, (_, n) => `${prefix}${n}`);
const HEAD = 'action read, sign\nresource "*"\ncategory staff\npermit staff to [read, sign] "*"';
const READS = ["time,subject,action,resource", ...names("1,u0,read,doc", 500)].join("\n");
const SMALL_HEAP = { env: { NODE_OPTIONS: "--max-old-space-size=64" } };

test.each([
  ["memberships", ["check"], `category ${names("c", 3000)}\nprincipal ${names("u", 3000)} in ${names("c", 3000)}`],
  ["statements", ["query", "who-can", "read", "doc"], names("principal u", 400_000).join("\n")],
  [
    "duties",
    ["simulate", "reads.csv"],
    `principal ${names("u", 5000)} in staff\nevent e($r) = _ read $r\nobligation o: staff must sign $r after e($r)`,
  ],
  [
    "duties in a test",
    ["test"],
    `principal ${names("u", 5000)} in staff\nevent e($r) = _ read $r\nobligation o: staff must sign $r after e($r)
     test t {\n${names("at 1s u0 read doc", 500).join("\n")}\nexpect o pending\n}`,
  ],
])("too many %s for the heap are refused, with the way out", (_, args, text) => {
  const folder = folderWith({ "policy.cbaco": `${HEAD}\n${text}`, "reads.csv": READS });
  const { status, stderr } = cbaco(args, folder, SMALL_HEAP);
  expect([status, stderr]).toEqual([2, expect.stringMatching(/not enough memory[\s\S]*--max-old-space-size=128/)]);
});
