// Sends findings to the editor.
import { type Connection, DiagnosticSeverity, type Diagnostic as ShownFinding } from "vscode-languageserver";
import { visible } from "../report/visible.js";
import { type Diagnostic, SEVERITY, type Severity } from "../source/diagnostic.js";
import { counted } from "../source/wording.js";
import { findingsByFile } from "./findings.js";
import { locationOf, rangeOf, uriOf } from "./workspace/uris.js";
import type { Workspace } from "./workspace/workspace.js";

const PAUSE_MS = 150;
const MOST_FINDINGS = 1000;
const MOST_RELATED = 50;

const LEVELS: Readonly<Record<Severity, DiagnosticSeverity>> = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  note: DiagnosticSeverity.Information,
};

/** Sends the findings once typing pauses, and takes back those that no longer hold. */
export class Publisher {
  private timer: NodeJS.Timeout | undefined;
  private shown = new Set<string>();

  constructor(
    private readonly connection: Connection,
    private readonly workspace: Workspace,
  ) {}

  schedule(): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      this.publish().catch((error: unknown) => this.connection.window.showErrorMessage(`cbaco: ${error}`));
    }, PAUSE_MS);
  }

  private async publish(): Promise<void> {
    const { timer, workspace, connection } = this;
    const byFile = await findingsByFile(workspace.snapshot, [...workspace.buffers.values()]);
    if (timer !== this.timer) return;
    const byUri = new Map([...byFile].map(([source, findings]) => [uriOf(source), findings]));
    const uris = new Set([...this.shown, ...byUri.keys()]);
    this.shown = new Set(byUri.keys());
    await Promise.all(
      [...uris].map((uri) => connection.sendDiagnostics({ uri, diagnostics: gravest(byUri.get(uri) ?? []) })),
    );
  }
}

export function shownFinding({ code, message, hint, span, related }: Diagnostic): ShownFinding {
  return {
    range: rangeOf(span),
    severity: LEVELS[SEVERITY[code]],
    code,
    source: "cbaco",
    message: hint ? `${visible(message)}\nhint: ${visible(hint)}` : visible(message),
    relatedInformation: related
      ?.slice(0, MOST_RELATED)
      .map((each) => ({ location: locationOf(each.span), message: visible(each.message) })),
  };
}

function gravest(findings: readonly Diagnostic[]): ShownFinding[] {
  if (findings.length <= MOST_FINDINGS) return findings.map(shownFinding);
  const sorted = findings.toSorted((a, b) => LEVELS[SEVERITY[a.code]] - LEVELS[SEVERITY[b.code]]);
  const { range, severity, source } = shownFinding(sorted[MOST_FINDINGS] as Diagnostic);
  const message = `${counted(findings.length - MOST_FINDINGS, "more finding")} not shown; \`cbaco check\` has them all`;
  return [...sorted.slice(0, MOST_FINDINGS).map(shownFinding), { range, severity, source, message }];
}
