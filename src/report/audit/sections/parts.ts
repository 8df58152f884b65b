import type { Span } from "../../../source/source.js";
import { whereIs } from "../../../source/source.js";
import { figure } from "../../../source/wording.js";
import { type Content, type Html, html } from "../../page/html.js";
import { cut, linesOf } from "../excerpt.js";

export interface Section {
  readonly id: string;
  /** In the list of contents. */
  readonly label: string;
  readonly title: string;
  readonly content: Content;
}

export interface Message {
  /** A class, and the word that it shows. */
  readonly tone: "error" | "warning" | "note";
  readonly label: string;
  readonly text: string;
  readonly span?: Span;
  readonly details?: readonly { readonly span: Span; readonly text: string }[];
  readonly hint?: string;
}

const MOST_MESSAGES = 100;
const MOST_DETAILS = 12;

/** A message's words in backticks are set as code. */
export function prose(text: string): Content {
  const parts = text.split("`");
  return parts.length % 2 === 0
    ? text
    : parts.map((part, at) => (at % 2 === 1 ? html`<code>${cut(part)}</code>` : part));
}

/** `command` is the one that lists them all. */
export function messageList<Item>(items: readonly Item[], word: (item: Item) => Message, command: string): Html {
  const rest = items.length - MOST_MESSAGES;
  return html`<ul class="messages">${items.slice(0, MOST_MESSAGES).map(word).map(messageItem)}</ul>
    ${rest > 0 && leftOut(`This lists the first ${MOST_MESSAGES} of ${figure(items.length)}. \`${command}\` lists them all.`)}`;
}

function messageItem({ tone, label, text, span, details = [], hint }: Message): Html {
  const steps = details
    .slice(0, MOST_DETAILS)
    .map((each) => html`<li>${prose(each.text)} <span class="muted">(${whereIs(each.span)})</span></li>`);
  const more = details.length > MOST_DETAILS && html`<li>and ${figure(details.length - MOST_DETAILS)} more</li>`;
  return html`<li><span class="badge ${tone}">${label}</span> ${prose(text)}
    ${span && html`<pre><small>${whereIs(span)}</small>${linesOf(span).map((line) => html`<div>${line}</div>`)}</pre>`}
    ${steps.length > 0 && html`<ul>${steps}${more}</ul>`}
    ${hint !== undefined && html`<div class="muted">Help: ${prose(hint)}</div>`}</li>`;
}

export function leftOut(text: string): Html {
  return html`<p class="left-out">${prose(text)}</p>`;
}

export function aside(text: string): Html {
  return html`<p class="muted">${prose(text)}</p>`;
}

/** A table that becomes a list of cards on a narrow screen. Numbers are set to the right. */
export function table(head: readonly string[], rows: readonly (readonly Content[])[]): Html {
  const kind = (at: number): string => (typeof rows[0]?.[at] === "number" ? "figure" : "");
  const cell = (content: Content, at: number): Html =>
    html`<td class="${kind(at)}" data-title="${head[at]}"><div>${typeof content === "number" ? figure(content) : content}</div></td>`;
  return html`<table class="stacking">
    <thead><tr>${head.map((title, at) => html`<th scope="col" class="${kind(at)}">${title}</th>`)}</tr></thead>
    <tbody>${rows.map((row) => html`<tr>${row.map(cell)}</tr>`)}</tbody>
  </table>`;
}
