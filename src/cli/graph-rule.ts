// `cbaco graph --rule`: finds a rule and draws it.

import { readSource } from "../files/text-file.js";
import { drawRule, isDrawable } from "../report/picture/formats/rule-svg.js";
import { loadScript, standardScript } from "../rewrite/scripts.js";
import { CbacoError } from "../source/error.js";
import { nfc } from "../source/normal-form.js";
import { quoted } from "../source/wording.js";
import { suggestion } from "../syntax/strategy/fault.js";

/** A rule of the script at `path`, or a standard one. */
export function ruleSvg(name: string, path: string | undefined): Promise<string> {
  const script = path === undefined ? standardScript() : loadScript(readSource(path));
  const rule = script.rule(nfc(name));
  if (!rule) {
    const rules = script.names().filter((each) => script.rule(each));
    const message =
      path === undefined ? `there is no standard rule ${quoted(name)}` : `${path} has no rule ${quoted(name)}`;
    throw new CbacoError(message, { hint: suggestion(name, rules) ?? "name the rule's file with `--script FILE`" });
  }
  if (!isDrawable(rule))
    throw new CbacoError(`${quoted(name)} has too many nodes and edges to draw`, { span: rule.span });
  return drawRule(rule);
}
