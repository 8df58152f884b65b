// The floor for an audit: read FILE and parse each line. Prints the number of events.
import { openSync, readSync } from "node:fs";

const file = openSync(String(process.argv[2]), "r");
const buffer = Buffer.allocUnsafe(1 << 16);
let events = 0;
let rest = "";
for (let size = readSync(file, buffer); size > 0; size = readSync(file, buffer)) {
  const lines = (rest + buffer.toString("utf8", 0, size)).split("\n");
  rest = lines.pop() ?? "";
  for (const line of lines) if (JSON.parse(line).action) events++;
}
console.log(events);
