import type { Command } from "commander";

type Loader = () => Promise<{ register(program: Command): void }>;

/** In the order of `--help`. A run loads only the command that it names. */
export const COMMANDS: ReadonlyMap<string, Loader> = new Map<string, Loader>([
  // Keep one to a line.
  ["check", () => import("./check.js")],
  ["query", () => import("./query.js")],
  ["relations", () => import("./relations.js")],
  ["simulate", () => import("./simulate.js")],
  ["run", () => import("./run.js")],
  ["replay", () => import("./replay.js")],
  ["test", () => import("./test.js")],
  ["report", () => import("./report.js")],
  ["diff", () => import("./diff.js")],
  ["graph", () => import("./graph.js")],
  ["import", () => import("./import.js")],
  ["init", () => import("./init.js")],
  ["fmt", () => import("./fmt.js")],
  ["explain", () => import("./explain.js")],
  ["lsp", () => import("./lsp.js")],
]);
