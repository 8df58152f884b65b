// Every command, under its heading in `--help`. A run loads only the command that it names.
import type { Command } from "commander";

type Loader = () => Promise<{ register(program: Command): void }>;

/** In the order of `--help`. Keep one command to a line. */
const GROUPS: Record<string, Record<string, Loader>> = {
  "Write a policy:": {
    init: () => import("./init.js"),
    import: () => import("./import.js"),
    fmt: () => import("./fmt.js"),
    lsp: () => import("./lsp.js"),
  },
  "Check a policy:": {
    check: () => import("./check.js"),
    explain: () => import("./explain.js"),
    test: () => import("./test.js"),
    verify: () => import("./verify.js"),
    diff: () => import("./diff.js"),
  },
  "Ask who can do what:": {
    query: () => import("./query.js"),
    relations: () => import("./relations.js"),
  },
  "Audit logs:": {
    simulate: () => import("./simulate.js"),
    watch: () => import("./watch.js"),
    report: () => import("./report.js"),
    split: () => import("./split.js"),
    merge: () => import("./merge.js"),
  },
  "Draw and rewrite the graph:": {
    graph: () => import("./graph.js"),
    run: () => import("./run.js"),
    replay: () => import("./replay.js"),
  },
};

/** Adds the command called `wanted` to the program, or all of them if there is no such command. */
export async function addCommands(program: Command, wanted?: string): Promise<void> {
  const all = Object.entries(GROUPS).flatMap(([heading, commands]) =>
    Object.entries(commands).map(([name, load]) => ({ heading, name, load })),
  );
  const named = all.filter(({ name }) => name === wanted);
  for (const { heading, load } of named.length > 0 ? named : all) {
    (await load()).register(program.commandsGroup(heading));
  }
  program.commandsGroup("Help:").helpCommand("help [command]", "show a command's flags, with examples");
}
