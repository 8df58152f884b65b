// The floor for an audit: read FILE and parse each line. Prints how many have KEY, by default `action`.
import { openSync, readSync } from "node:fs";

const file = openSync(String(process.argv[2]), "r");
const key = process.argv[3] ?? "action";
const buffer = Buffer.allocUnsafe(1 << 16);
let events = 0;
let rest = "";
for (let size = readSync(file, buffer); size > 0; size = readSync(file, buffer)) {
  const lines = (rest + buffer.toString("utf8", 0, size)).split("\n");
  rest = lines.pop() ?? "";
  for (const line of lines) if (JSON.parse(line)[key]) events++;
}
console.log(events);
