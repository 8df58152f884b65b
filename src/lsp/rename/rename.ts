// Renames a name in every file that shares it, unless that would change what a policy means.
import { type Diagnostic, SEVERITY } from "../../source/diagnostic.js";
import { entry } from "../../source/multimap.js";
import { nfc } from "../../source/normal-form.js";
import { type Edit, Source } from "../../source/source.js";
import { figure, quoted } from "../../source/wording.js";
import { spellName, strayCharacter } from "../../syntax/policy/spelling.js";
import { strategyWords } from "../completion/strategy-place.js";
import { findingsAround } from "../findings.js";
import { type Cursor, mentionAt, policiesSharing, referencesTo, variablesSharing } from "../names/lookup.js";
import { isEntityKind, type Mention } from "../names/mention.js";
import type { PolicyIndex } from "../names/policy-index.js";
import { isStandard, ruleNamed, rulesIn } from "../names/rules.js";
import { isStrategy, statementsOf } from "../workspace/parsed.js";
import { MOST_FOLDERS } from "../workspace/saved-files.js";
import type { Snapshot } from "../workspace/snapshot.js";
import { keepCoverage } from "./coverage.js";
import { refusal } from "./refusal.js";

/** The name at the cursor. Throws if it is one that can never be renamed. */
export function renamable(cursor: Cursor): Mention | undefined {
  const mention = mentionAt(cursor);
  if (mention?.wide) throw refusal("a pattern or a template stands for the names that fit it");
  if (mention?.kind === "rule") {
    const definition = ruleNamed(cursor.snapshot, cursor.source, mention.text);
    if (!definition || isStandard(definition.source))
      throw refusal(`none of your files defines ${quoted(mention.text)}`);
  }
  return mention;
}

/** The name as the user is given it to edit. `nameFrom` reads it back. */
export function placeholderOf({ text }: Mention): string {
  return /["*]|\$\{|^\s|\s$|\p{Cc}/u.test(text) ? spellName(text) : text;
}

/** Throws a `CbacoError` where the policy would come to mean something else. */
export async function rename(cursor: Cursor, typed: string): Promise<Edit[]> {
  const { snapshot } = cursor;
  const old = renamable(cursor);
  if (!old) throw refusal("there is no name here");
  const name = nameFrom(old.kind === "variable" ? typed.replace(/^\$/, "") : typed);
  if (name === old.text) return [];
  const mentions = referencesTo(snapshot, old);
  const before = await errorsAround(snapshot, old.source);
  if (old.kind !== "variable") refuseUnseen(snapshot, mentions, before);
  refuseName(snapshot, old, name);
  const edits = mentions.map(({ source, start, end }): Edit => {
    return { source, start, end, text: old.kind === "variable" || isStrategy(source) ? name : spellName(name) };
  });
  const edited = snapshot.with(applied(edits));
  const after = await errorsAround(edited, edited.read(old.source.path));
  if (after.length <= before.length) return edits;
  const fresh =
    after.find(({ message }) => !before.some((each) => each.message === message)) ?? (after[0] as Diagnostic);
  throw refusal(`it would bring an error: ${fresh.message}`, fresh.span);
}

/** What the user typed is the name itself, unless it is in quotes. */
function nameFrom(typed: string): string {
  let name = typed.trim();
  if (name.startsWith('"') || /\*$|\$\{/.test(name)) {
    const [statement, more] = statementsOf(new Source("", `action ${name}`));
    const [only, other] = statement?.kind === "action" && statement.parents.length === 0 ? statement.names : [];
    if (!only || only.pattern || other || more) {
      throw refusal(`${quoted(name)} is not a plain name`, undefined, "in quotes, `\\*` and `\\$` are plain marks");
    }
    name = only.text;
  }
  if (name === "") throw refusal("the new name is empty");
  return nfc(name);
}

/** A mention in a file or a statement that was not read would be left behind. */
function refuseUnseen(snapshot: Snapshot, mentions: readonly Mention[], errors: readonly Diagnostic[]): void {
  if (!snapshot.listing.complete) {
    throw refusal(
      `the workspace has more than ${figure(MOST_FOLDERS)} folders`,
      undefined,
      "open the policies' folder",
    );
  }
  const files = new Set(snapshot.below(snapshot.above(mentions.map(({ source }) => source))));
  for (const file of files) {
    const error = snapshot.unreadable.get(file);
    if (error) throw refusal(error.message);
  }
  const error = errors.find(({ code, span }) => (code === "syntax" || code === "arity") && files.has(span.source));
  if (error) throw refusal("a statement with an error may hide the name", error.span, "mend it first");
}

function refuseName(snapshot: Snapshot, old: Mention, name: string): void {
  const { kind, source, start } = old;
  const refuseAmong = (mentions: readonly Mention[]): void => {
    const rival = mentions.find((each) => each.kind === kind && each.text === name);
    if (rival) throw refusal(`it would merge ${quoted(old.text)} with the ${kind} ${quoted(name)}`, rival);
  };
  if ((kind === "variable" || kind === "rule") && strayCharacter(name) !== undefined) {
    throw refusal(`the name of a ${kind} is a letter and then letters, digits, \`_\` and \`-\``);
  }
  if (kind === "variable") {
    const statement = isStrategy(source) ? undefined : statementsOf(source).findLast((each) => each.start <= start);
    const isAboutDuty = statement?.kind === "obligation" || statement?.kind === "on-violated";
    if (isAboutDuty && (old.text === "self" || name === "self")) {
      throw refusal("in an obligation, `$self` is the holder");
    }
    refuseAmong(variablesSharing(snapshot, old));
  } else if (kind === "rule") {
    if (strategyWords().some((word) => word.toLowerCase() === name.toLowerCase())) {
      throw refusal(`${quoted(name)} is built in`);
    }
    refuseAmong(
      snapshot
        .project(source)
        .flatMap(rulesIn)
        .concat(ruleNamed(snapshot, source, name) ?? []),
    );
  } else {
    for (const policy of policiesSharing(snapshot, old)) {
      refuseAmong(policy.mentions);
      if (kind === "category" && name === "anyone") refuseAnyone(policy);
      if (isEntityKind(kind)) keepCoverage(policy, old, name);
    }
  }
}

function refuseAnyone({ compiled }: PolicyIndex): void {
  const obligation = compiled.policy.obligations.find(({ holders }) => holders === "anyone");
  if (obligation) throw refusal("`anyone` would come to mean this category", obligation.statement);
}

async function errorsAround(snapshot: Snapshot, source: Source): Promise<Diagnostic[]> {
  return (await findingsAround(snapshot, source)).filter(({ code }) => SEVERITY[code] === "error");
}

function applied(edits: readonly Edit[]): Source[] {
  const bySource = new Map<Source, Edit[]>();
  for (const edit of edits) entry(bySource, edit.source, () => []).push(edit);
  return [...bySource].map(([{ path, text }, own]) => {
    own.sort((a, b) => a.start - b.start);
    const parts = own.map((edit, at) => text.slice(own[at - 1]?.end ?? 0, edit.start) + edit.text);
    return new Source(path, parts.join("") + text.slice(own.at(-1)?.end));
  });
}
