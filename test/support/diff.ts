import { Chalk } from "chalk";
import { differenceOf } from "../../src/analysis/diff/difference.js";
import { writeJson } from "../../src/report/diff/json.js";
import { writeMarkdown } from "../../src/report/diff/markdown.js";
import { writeText } from "../../src/report/diff/text.js";
import { filesOf, policyFrom } from "./policy.js";

type Files = Record<string, string>;

/** The reports on two versions of policy.cbaco, each beside its other files. */
export async function diffOf(old: string, now: string, oldFiles: Files = {}, newFiles: Files = oldFiles) {
  const version = (text: string, files: Files) => ({ policy: policyFrom(text, files).policy, files: filesOf(files) });
  const difference = await differenceOf(version(old, oldFiles), version(now, newFiles));
  const report = (writer: typeof writeText, all = false) => {
    let text = "";
    const output = { paint: new Chalk({ level: 0 }), columns: undefined, write: (part: string) => (text += part) };
    writer(difference, { old: "main", new: "policy.cbaco", oldPrefix: "main:", all }, output);
    return text;
  };
  return {
    json: JSON.parse(report(writeJson)),
    text: (all = false) => report(writeText, all),
    markdown: () => report(writeMarkdown),
  };
}
