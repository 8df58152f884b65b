// The floor for a CloudTrail audit: unzip and parse each file under FOLDER. Prints the number of events.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";

const folder = String(process.argv[2]);
let events = 0;
for (const name of readdirSync(folder, { recursive: true, encoding: "utf8" })) {
  if (name.endsWith(".gz"))
    events += JSON.parse(gunzipSync(readFileSync(join(folder, name))).toString()).Records.length;
}
console.log(events);
