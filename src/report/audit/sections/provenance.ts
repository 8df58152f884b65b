import { type Content, html } from "../../page/html.js";
import type { Audit } from "../audit.js";
import { aside, messageList, prose, type Section, table } from "./parts.js";

export function provenanceSection(audit: Audit): Section {
  const { inputs, version, notes, warnings, historyPaths } = audit;
  const rows = inputs.map(({ role, name, bytes, sha256 }) => [role, name, bytes, html`<code>${sha256}</code>`]);
  const entries: [string, Content][] = [
    ["Version", `cbaco ${version}`],
    ["Notes", notes.length > 0 && notes.map((note) => html`<div>${prose(note)}</div>`)],
    ["Command", html`<pre id="command">${commandOf(audit)}</pre>`],
  ];
  const piped = historyPaths.includes("-") ? " Give it the same bytes on standard input." : "";
  const content = [
    table(["Role", "File", "Bytes", "SHA-256"], rows),
    html`<dl>${entries.map(([title, value]) => value && html`<dt>${title}</dt><dd>${value}</dd>`)}</dl>`,
    aside(`With these files and this version, the command writes this page again, byte for byte.${piped}`),
    warnings.length > 0 && [
      html`<h3>Warnings for whoever runs it</h3>`,
      messageList(
        warnings,
        ({ message, span, hint }) => ({ tone: "warning", label: "warning", text: message, span, hint }),
        "cbaco simulate",
      ),
    ],
  ];
  return { id: "inputs", label: "Inputs", title: "Inputs, and how to repeat this audit", content };
}

function commandOf({ historyPaths, options }: Audit): string {
  const flags = [...options.flat(), "-o", "report.html"];
  const likeFlags = historyPaths.some((path) => /^-./.test(path));
  const words = likeFlags ? [...flags, "--", ...historyPaths] : [...historyPaths, ...flags];
  return `cbaco report ${words.map(shellWord).join(" ")}`;
}

/** For a POSIX shell. */
function shellWord(word: string): string {
  return /^[\w./:+,@-][\w./:+,@=-]*$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}
