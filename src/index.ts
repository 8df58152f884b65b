export { rewrite } from "./library/rewrite.js";
export type { Graph, GraphEditor, GraphInput, RewriteOptions, RewriteResult } from "./library/rewriting-types.js";
export { CbacoError } from "./source/error.js";
