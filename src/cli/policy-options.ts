import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import { compileOrRefuse, refuse } from "../compile/compile.js";
import type { SourceFiles } from "../compile/includes.js";
import type { Policy } from "../compile/policy.js";
import { hasUses } from "../compile/run-effects.js";
import { DISK } from "../files/disk.js";
import { GRAPH_FILE } from "../source/endings.js";
import { CbacoError } from "../source/error.js";
import { listed } from "../source/wording.js";
import type { Strategy } from "../syntax/strategy/script.js";

export interface PolicyOptions {
  readonly policy?: string;
}

export interface GraphOptions extends PolicyOptions {
  readonly graph?: string;
}

export interface LoadedPolicy {
  readonly path: string;
  readonly policy: Policy;
  /** What its `run` effects name. */
  readonly strategies: ReadonlyMap<string, Strategy>;
}

const USUAL = "policy.cbaco";

export function addPolicyOption(command: Command): Command {
  return command.option(
    "-p, --policy <file>",
    `the policy (default: $CBACO_POLICY, ${USUAL}, or the only .cbaco file here)`,
  );
}

export function addGraphOption(command: Command): Command {
  return command.option("--graph <file>", "a policy graph, in JSON or .tlp; -p then adds what a graph does not hold");
}

/** The policy graph that a command is to take, if any, and the policy that gives what a graph does not hold. */
export async function graphChoice({
  graph,
  policy,
}: GraphOptions): Promise<{ path: string; rest?: Policy } | undefined> {
  if (graph === undefined) return policy !== undefined && GRAPH_FILE.test(policy) ? { path: policy } : undefined;
  return { path: graph, rest: policy === undefined ? undefined : (await loadPolicy({ policy })).policy };
}

/** Never looks beside a history: a log must not choose the policy that judges it. */
export function findPolicy({ policy }: PolicyOptions): string {
  const named = policy ?? (process.env.CBACO_POLICY || undefined);
  if (named !== undefined) return isFolder(named) ? policyIn(named) : named;
  return policyIn(".");
}

function isFolder(path: string): boolean {
  return existsSync(path) && statSync(path).isDirectory();
}

function policyIn(folder: string): string {
  if (existsSync(join(folder, USUAL))) return join(folder, USUAL);
  const candidates = readdirSync(folder).filter((name) => name.endsWith(".cbaco") && !isFolder(join(folder, name)));
  const [only] = candidates.sort();
  if (only !== undefined && candidates.length === 1) return join(folder, only);
  const where = folder === "." ? "the current folder" : folder;
  if (only === undefined) {
    throw new CbacoError(`there is no policy in ${where}`, {
      hint: "name one with `-p FILE`, or start one with `cbaco init`",
    });
  }
  throw new CbacoError(`there are several policies in ${where}: ${listed(candidates, 20)}`, {
    hint: "choose one with `-p FILE`",
  });
}

/** Finds and compiles the policy. One with any error answers nothing. */
export async function loadPolicy(options: PolicyOptions, from: SourceFiles = DISK): Promise<LoadedPolicy> {
  const path = findPolicy(options);
  return linked(path, compileOrRefuse(from.read(path), from), from);
}

/** Reads the files that a compiled policy uses. */
export async function linked(path: string, policy: Policy, from: SourceFiles): Promise<LoadedPolicy> {
  if (!hasUses(policy)) return { path, policy, strategies: new Map() };
  const { strategies, diagnostics } = (await import("../compile/uses.js")).linkUses(policy, from);
  refuse(path, diagnostics);
  return { path, policy, strategies };
}
