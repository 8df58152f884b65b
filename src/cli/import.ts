import type { Command } from "commander";
import { readSource } from "../files/text-file.js";
import type { Imported } from "../import/imported.js";
import { visible } from "../report/visible.js";
import { CbacoError } from "../source/error.js";
import type { Source } from "../source/source.js";
import { counted } from "../source/wording.js";
import { addExamples } from "./options.js";
import { tell, withOutput, writeStandardError } from "./streams.js";

interface CsvOptions {
  readonly members?: string;
  readonly grants: string;
  readonly hierarchy?: string;
  readonly encoding?: string;
  readonly output?: string;
}

interface CasbinOptions {
  readonly rolesAsPrincipals?: boolean;
  readonly domainPatterns?: boolean;
  readonly approximate?: boolean;
  readonly output?: string;
}

const OUTPUT = ["-o, --output <file>", "write the policy to a file, whole or not at all"] as const;

export function register(program: Command): void {
  const command = program
    .command("import")
    .description("turn tables of roles, a Casbin policy or Kubernetes RBAC into a .cbaco file");
  addExamples(
    command
      .command("csv")
      .description("import tables of users, roles and grants")
      .option("--members <file>", "a table of user and role; not needed if the grants name users")
      .requiredOption("--grants <file>", "a table of role or user, action and resource, and perhaps an effect")
      .option("--hierarchy <file>", "a table of role and parent; a role gets all that its parent may do")
      .option("--encoding <name>", "of the tables, such as windows-1250 or shift_jis")
      .option(...OUTPUT)
      .action(fromCsv),
    "cbaco import csv --members members.csv --grants grants.csv -o policy.cbaco",
  );
  addExamples(
    command
      .command("casbin")
      .description("import a Casbin model and its policy")
      .argument("<model>", "the model's .conf file")
      .argument("<policy...>", "the policy's .csv files")
      .option("--roles-as-principals", "also give each role a principal of its name")
      .option("--domain-patterns", "read a * in the domain of a g line as a pattern, as keyMatch does")
      .option("--approximate", "go on past lines that cannot be carried over exactly, and mark them")
      .option(...OUTPUT)
      .action(fromCasbin),
    "cbaco import casbin model.conf policy.csv -o policy.cbaco",
  );
  addExamples(
    command
      .command("kubernetes")
      .description("import a cluster's roles and bindings")
      .argument("<manifest...>", "YAML or JSON files, folders of them, or - for standard input")
      .option("-n, --namespace <name>", "the namespace of objects that name none")
      .option(...OUTPUT)
      .action(fromKubernetes),
    "kubectl get roles,rolebindings,clusterroles,clusterrolebindings -A -o yaml | cbaco import kubernetes -",
    "helm template shop ./chart | cbaco import kubernetes - --namespace prod -o cluster.cbaco",
  );
}

async function fromCsv({ members, grants, hierarchy, encoding, output }: CsvOptions): Promise<void> {
  const { importCsv } = await import("../import/csv/import-csv.js");
  const { readTable } = await import("../files/table/read-table.js");
  const { isHeader } = await import("../import/csv/headers.js");
  const imported = importCsv({
    members: members === undefined ? undefined : await readTable(members, isHeader, encoding),
    grants: await readTable(grants, isHeader, encoding),
    hierarchy: hierarchy === undefined ? undefined : await readTable(hierarchy, isHeader, encoding),
  });
  await print(imported, output);
}

async function fromCasbin(model: string, policies: string[], options: CasbinOptions): Promise<void> {
  const { importCasbin } = await import("../import/casbin/import-casbin.js");
  const { inexactText } = await import("../import/casbin/findings.js");
  const sources = policies.map((path) => readSource(path));
  const { text, warnings, inexact } = importCasbin(readSource(model), sources, options);
  const lines = counted(new Set(inexact.map(({ place }) => place)).size, "line");
  const message = `${lines} cannot be carried over exactly`;
  if (inexact.length > 0 && !options.approximate) {
    for (const item of inexact) writeStandardError(`${visible(inexactText(item))}\n`);
    throw new CbacoError(message, { hint: "--approximate goes on, and marks each in the output" });
  }
  const approximated =
    inexact.length > 0 ? [{ message, hint: "each is marked in the output as wider or narrower" }] : [];
  await print({ text, warnings: [...warnings, ...approximated] }, options.output);
}

async function fromKubernetes(paths: string[], options: { namespace?: string; output?: string }): Promise<void> {
  const { importKubernetes } = await import("../import/kubernetes/import-kubernetes.js");
  const { sourcePaths } = await import("../files/source-paths.js");
  const { readPiped } = await import("../files/piped-source.js");
  const sources: Source[] = [];
  for (const path of paths) {
    const files = path === "-" ? undefined : sourcePaths([path], [".yaml", ".yml", ".json"]);
    const read = files?.map((file) => readSource(file)) ?? [await readPiped()];
    // A `helm template` that fails prints nothing, and its chart would seem to grant nothing.
    if (read.every(({ text }) => text.trim() === "")) {
      throw new CbacoError(`${files ? path : "standard input"} is empty`, {
        hint: "did the command that writes it fail?",
      });
    }
    for (const source of read) sources.push(source);
  }
  await print(importKubernetes(sources, options.namespace), options.output);
}

async function print({ text, warnings }: Imported, path: string | undefined): Promise<void> {
  for (const warning of warnings) tell({ severity: "warning", ...warning });
  await withOutput(path, (output) => output.write(text));
}
