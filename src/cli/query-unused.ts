// `cbaco query unused`: the rights that no event of a history needed, and with `--fix` their removal.

import { createHash } from "node:crypto";
import { checkPolicy } from "../analysis/checks/check.js";
import { editedFiles, type FixedFile } from "../analysis/checks/fix/fixes.js";
import { unusedRights } from "../analysis/unused/unused-rights.js";
import { Usage } from "../analysis/unused/usage.js";
import type { SourceFiles } from "../compile/includes.js";
import type { Policy } from "../compile/policy.js";
import { DISK } from "../files/disk.js";
import type { Answer, AnswerOptions } from "../report/query/answer.js";
import { unusedAnswer } from "../report/query/unused.js";
import { runWords } from "../report/simulation/wording.js";
import { SEVERITY } from "../source/diagnostic.js";
import { CbacoError } from "../source/error.js";
import { Source } from "../source/source.js";
import { counted, listed, quoted } from "../source/wording.js";
import { writeFixed } from "./check-fix.js";
import { type FinishedRun, runHistory } from "./history-run.js";
import { type LoadedPolicy, loadPolicy } from "./policy-options.js";
import type { StateOptions } from "./policy-state.js";
import { tell } from "./streams.js";

interface Observed {
  readonly run: FinishedRun;
  readonly usage: Usage;
  /** A digest of all decisions, in order, if it was asked for. */
  readonly decisions: string;
}

export async function askUnused(
  options: StateOptions & { readonly fix?: boolean },
  shown: AnswerOptions,
): Promise<Answer> {
  if (!options.history) {
    throw new CbacoError("`unused` needs a history", { hint: "write `cbaco query unused --history LOG`" });
  }
  const loaded = await loadPolicy(options);
  const replays = options.fix === true && hasSideEffects(loaded.policy);
  const { run, usage, decisions } = await observe(loaded, options, replays);
  const { simulation, summary } = run;
  if (usage.granted === 0) tell({ severity: "warning", message: "no event was granted, so every right looks unused" });
  const rights = unusedRights(loaded.policy, usage, simulation.state);
  if (options.fix && rights.removals.length > 0) {
    const fixed = editedFiles(rights.removals, loaded.policy.files);
    const after = await loadPolicy({ policy: loaded.path }, withDrafts(fixed));
    if (replays && (await observe(after, options, true)).decisions !== decisions) {
      throw new CbacoError(
        "without its unused rights the policy decides the history otherwise, so no file was changed",
        {
          hint: "a `run` effect or a family's `ban` depends on one of them; remove the others by hand",
        },
      );
    }
    writeFixed(fixed);
    warnOfNewFindings(loaded.policy, after.policy);
  }
  const seconds = (simulation.time - (simulation.firstTime ?? simulation.time)) / 1e6 || 0;
  return unusedAnswer(
    rights,
    loaded.policy,
    { words: runWords(run), events: summary.events, granted: usage.granted, seconds },
    shown,
  );
}

/** A rule may look at any edge, and to name a family's category brings its bans into force. So a fix is tried first. */
function hasSideEffects({ uses, familyGrants }: Policy): boolean {
  return uses.length > 0 || familyGrants.some(({ kind }) => kind === "ban");
}

async function observe(loaded: LoadedPolicy, options: StateOptions, digests: boolean): Promise<Observed> {
  let usage = new Usage();
  let hash = createHash("sha256");
  const run = await runHistory(loaded, options.history ?? [], options, {
    audit: true,
    keeps: "totals",
    observer() {
      [usage, hash] = [new Usage(), createHash("sha256")];
      return (occurrence, state) => {
        if (occurrence.decision === "grant") usage.add(occurrence, state);
        if (digests) hash.update(`${occurrence.decision} `);
      };
    },
  });
  return { run, usage, decisions: hash.digest("hex") };
}

function withDrafts(fixed: readonly FixedFile[]): SourceFiles {
  const drafts = new Map(fixed.map(({ source, text }) => [DISK.identity(source.path), new Source(source.path, text)]));
  return { ...DISK, read: (path) => drafts.get(DISK.identity(path)) ?? DISK.read(path) };
}

/** A right that no event needed may still be one that an assertion or a duty counts on. */
function warnOfNewFindings(before: Policy, after: Policy): void {
  const codesOf = (policy: Policy): string[] =>
    checkPolicy({ policy, diagnostics: [] }).flatMap(({ code }) => (SEVERITY[code] === "note" ? [] : code));
  const [was, is] = [codesOf(before), codesOf(after)];
  const count = (codes: string[], code: string): number => codes.filter((each) => each === code).length;
  const more = [...new Set(is)].filter((code) => count(is, code) > count(was, code));
  if (more.length === 0) return;
  const message = `without them, the policy has ${counted(more.length, "new kind")} of finding: ${listed(more.map(quoted))}`;
  tell({ severity: "warning", message, hint: "`cbaco check` shows which rights it counts on" });
}
