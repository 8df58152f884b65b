import { importCasbin } from "../../src/import/casbin/import-casbin.js";
import { Source } from "../../src/source/source.js";

export const ALLOW = "some(where (p.eft == allow))";
export const NO_DENY = "!some(where (p.eft == deny))";
export const ALLOW_AND_NO_DENY = `${ALLOW} && ${NO_DENY}`;
export const PRIORITY = "priority(p.eft) || deny";

export interface ModelParts {
  r?: string;
  p?: string;
  g?: string;
  e?: string;
  m?: string;
}

/** A model file; by default, plain roles. The matcher is on line 10, or later with several role definitions. */
export function modelText({
  r = "sub, obj, act",
  p = r,
  g = "g = _, _",
  e = ALLOW,
  m = "g(r.sub, p.sub) && r.obj == p.obj && r.act == p.act",
}: ModelParts = {}) {
  return [
    `[request_definition]\nr = ${r}`,
    `[policy_definition]\np = ${p}`,
    `[role_definition]\n${g}`,
    `[policy_effect]\ne = ${e}`,
    `[matchers]\nm = ${m}\n`,
  ].join("\n");
}

export function fromCasbin(model: string | ModelParts, policy: string, options = {}) {
  const text = typeof model === "string" ? model : modelText(model);
  return importCasbin(new Source("model.conf", text), [new Source("policy.csv", policy)], options);
}
