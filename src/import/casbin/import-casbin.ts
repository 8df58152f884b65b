import { CbacoError } from "../../source/error.js";
import type { Source } from "../../source/source.js";
import { quoted } from "../../source/wording.js";
import type { Imported } from "../imported.js";
import { fileNames } from "../layout.js";
import { spreadOverDomains } from "./domain-patterns.js";
import { Findings, type Inexact, inexactText } from "./findings.js";
import { MATCH_FUNCTIONS } from "./functions.js";
import { lower } from "./lower.js";
import { matchesOf } from "./matches.js";
import { type Model, readModel } from "./model.js";
import { readLines } from "./policy-lines.js";
import { settlePriority } from "./priority.js";
import { type RoleOptions, Roles } from "./roles.js";
import { rulesOf } from "./rules.js";
import { possiblePeople, warnOfInnerParameters, warnOfPatternsInLinks } from "./surprises.js";

export interface CasbinImport extends Imported {
  /** Unless this is empty, the text is only an approximation, and is marked as one. */
  readonly inexact: readonly Inexact[];
}

export function importCasbin(modelFile: Source, policies: readonly Source[], options: RoleOptions): CasbinImport {
  const findings = new Findings();
  const model = readModel(modelFile, findings);
  reviewMatcher(model, findings);
  const lines = readLines(policies, model, findings);
  const paths = fileNames(policies.map(({ path }) => path));
  if (model.matcher.readsPolicy && !lines.some(({ kind }) => kind === "p")) {
    throw new CbacoError(`there is no \`p\` line in ${paths}`, {
      hint: "name every file of the policy after the model",
    });
  }
  const matches = matchesOf(lines, model, findings);
  const { domainPatterns = false } = options;
  const roles = new Roles(domainPatterns ? spreadOverDomains(lines, matches) : lines, matches, model, options);
  warnOfInnerParameters(lines, model, findings);
  warnOfPatternsInLinks(lines, model, domainPatterns, findings);
  reviewConstraints(model, roles, findings);
  let { rules, separator } = rulesOf(matches, model.shape, roles, findings);
  if (model.combining === "first-line" || model.combining === "nearest-subject") {
    rules = settlePriority(rules, model.combining === "first-line", roles, findings);
  }
  if (separator !== "/") {
    const hint = `a resource is named like ${quoted(`domain${separator}object`)}, in questions and in logs`;
    findings.warn(
      model.matcherPlace,
      `fields are joined by ${quoted(separator)}, as \`/\` would let one value reach into another`,
      hint,
    );
  }
  const outline = lower(rules, roles, model);
  const inexact = findings.inexactLines();
  const marked = new Set(rules.flatMap(({ remarks }) => remarks));
  const warnings = findings.warnings();
  const text = outline.text([
    `${inexact.length > 0 ? "Approximated" : "Imported"} from ${paths}, with the Casbin model ${fileNames([modelFile.path])}.`,
    legend(model, separator),
    ...warnings.map(({ message }) => message),
    ...inexact.map(inexactText).filter((remark) => !marked.has(remark)),
  ]);
  if (outline.hasPrincipals()) warnings.push(...possiblePeople(matches, model, roles));
  else {
    warnings.push({
      message: "the policy has roles but no users, so the import has no principals",
      hint: "--roles-as-principals gives each role a principal of its name",
    });
  }
  return { text, warnings, inexact };
}

function reviewMatcher({ matcher, matcherPlace: place, links }: Model, findings: Findings): void {
  for (const { name, items } of matcher.calls) {
    if (MATCH_FUNCTIONS.has(name) || links.has(name) || items.length !== 2 || items[0]?.kind !== "request") continue;
    const reason = `${quoted(name)} is not one of Casbin's match functions, and is taken for a glob`;
    findings.inexact({ place, drift: "wider or narrower", reason });
  }
  if (matcher.looseIn) {
    const hint = "node-casbin binds it more loosely than `&&`; put the test in brackets to be sure";
    findings.warn(place, "`in` is read as binding like `==`", hint);
  }
}

function reviewConstraints({ constraints }: Model, roles: Roles, findings: Findings): void {
  for (const { place, roles: named } of constraints) {
    for (const role of named.filter((each) => !roles.graph("g").domains.has(each))) {
      findings.warn(place, `no \`g\` line gives the role ${quoted(role)}`, "check its spelling in the constraint");
    }
  }
}

function legend({ fields, shape }: Model, separator: string): string {
  const spell = (...places: (number | undefined)[]): string =>
    places.flatMap((at) => (at === undefined ? [] : `r.${fields.request[at]}`)).join(separator) || '"*"';
  return `The principal is ${spell(shape.subject)}, the action ${spell(shape.action)} and the resource ${spell(...shape.resource)}.`;
}
