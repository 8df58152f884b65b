export { checkPolicy, loadPolicy } from "./library/policy.js";
export type {
  Decision,
  Duty,
  Finding,
  Monitor,
  Outcome,
  Policy,
  PolicyEvent,
  VerifiedProperty,
} from "./library/policy-types.js";
export { rewrite } from "./library/rewrite.js";
export type { Graph, GraphEditor, GraphInput, RewriteOptions, RewriteResult } from "./library/rewriting-types.js";
export { CbacoError } from "./source/error.js";
