// Answers a hover with a name's definition, or with what the policy says of it.
import { basename } from "node:path";
import { type Hover, MarkupKind } from "vscode-languageserver";
import { NONE } from "../../compile/name-table.js";
import { TEST_FILE } from "../../compile/whole-policies.js";
import { type Span, textOf } from "../../source/source.js";
import { counted } from "../../source/wording.js";
import { type Cursor, definitionsAt, mentionAt } from "../names/lookup.js";
import { isEntityKind, type Mention } from "../names/mention.js";
import { indexOf, type PolicyIndex } from "../names/policy-index.js";
import { isStrategy, itemsOf, spanAt, statementsOf } from "../workspace/parsed.js";
import { rangeOf } from "../workspace/uris.js";
import { aboutEntity, aboutObligation } from "./access.js";
import { codeBlock, word } from "./card.js";

const MOST_POLICIES = 3;

export function hoverAt(cursor: Cursor): Hover | undefined {
  const mention = mentionAt(cursor);
  if (!mention || mention.kind === "variable") return undefined;
  const { kind, wide, text } = mention;
  const isEntity = isEntityKind(kind) && wide?.kind !== "template";
  const paragraphs = isEntity
    ? [`${kind} ${word(wide ? `${wide.text}*` : text)}`]
    : definitionsAt(cursor).slice(0, 1).map(quotation);
  const all = isEntity || kind === "obligation" ? paragraphs.concat(answers(cursor, mention)) : paragraphs;
  if (all.length === 0) return undefined;
  return { range: rangeOf(mention), contents: { kind: MarkupKind.Markdown, value: all.join("\n\n") } };
}

function quotation(name: Span): string {
  const { source, start } = name;
  const parts: readonly Span[] = isStrategy(source) ? itemsOf(source) : statementsOf(source);
  return codeBlock(isStrategy(source) ? "strat" : "cbaco", textOf(spanAt(parts, source, start) ?? name));
}

/** A file that several policies share has an answer in each. What a test file adds counts only in that file. */
function answers({ snapshot, source }: Cursor, mention: Mention): string[] {
  const includers = snapshot.above([source]);
  const untested = snapshot.roots(includers.filter((each) => each === source || !TEST_FILE.test(each.path)));
  const roots = untested.every((root) => indexOf(snapshot, root).sound) ? untested : snapshot.roots(includers);
  const paragraphs = roots.slice(0, MOST_POLICIES).flatMap((root) => {
    const heading = roots.length > 1 ? [`**In** ${word(basename(root.path))}`] : [];
    return heading.concat(answer(indexOf(snapshot, root), mention));
  });
  const more = roots.length - MOST_POLICIES;
  return more > 0 ? [...paragraphs, `Also in ${counted(more, "more policy", "more policies")}.`] : paragraphs;
}

function answer(policy: PolicyIndex, { kind, text, wide }: Mention): string[] {
  if (!policy.sound) return ["Members and rights are shown once the policy compiles."];
  const { state } = policy;
  if (kind === "obligation") {
    const obligation = state.policy.obligations.find(({ name }) => name === text);
    return obligation ? aboutObligation(state, obligation) : [];
  }
  if (!isEntityKind(kind)) return [];
  const named = wide?.kind === "name" ? wide : { text, pattern: false };
  const id = kind === "category" ? state.categories.find(text) : state.entities(kind).region(named).own;
  return id === NONE ? ["The policy does not know it."] : aboutEntity(state, kind, id);
}
