// Reports the names in `test` blocks that look like slips.
import type { Diagnostic } from "../../source/diagnostic.js";
import { isSlip, nearest } from "../../source/suggest.js";
import { quoted } from "../../source/wording.js";
import type { AtLine, ExpectDutyLine, Name, TestStatement } from "../../syntax/policy/ast.js";
import { spellName } from "../../syntax/policy/spelling.js";
import { namesInClaim } from "../claim-names.js";
import { type Form, matchForm, type Values } from "../form.js";
import { shown } from "../name-table.js";
import type { EntityKind, Obligation, Policy } from "../policy.js";
import { Vocabulary } from "./vocabulary.js";

type PlayedEvent = NonNullable<AtLine["event"]>;

const LETTER = /[\p{L}\p{N}]/u;

/** Nothing is granted to a name that the policy lacks, and it holds no duty, so a slip would make a test pass. */
export function unknownTestNames(policy: Policy): Diagnostic[] {
  if (policy.tests.length === 0) return [];
  const names = new TestNames(policy);
  for (const test of policy.tests) names.check(test);
  return names.diagnostics;
}

class TestNames {
  readonly diagnostics: Diagnostic[] = [];
  private readonly vocabulary: Vocabulary;
  private readonly obligations: ReadonlyMap<string, Obligation>;
  private readonly nevers: ReadonlySet<string>;
  private readonly attributes: ReadonlySet<string>;
  /** Of the test at hand: its events' names with their kinds, and all their texts. */
  private played = new Set<string>();
  private texts = "";

  constructor(policy: Policy) {
    this.vocabulary = new Vocabulary(policy);
    this.obligations = new Map(policy.obligations.map((obligation) => [obligation.name, obligation]));
    this.nevers = new Set(policy.nevers.map(({ name }) => name));
    this.attributes = new Set(policy.eventAttributes.map(({ name }) => name));
  }

  check({ lines }: TestStatement): void {
    const events = lines.flatMap((line) => (line.kind === "at" && line.event) || []);
    const names = events.flatMap(namesInEvent);
    const values = events.flatMap(({ attributes }) => attributes.map(({ value }) => String(value.value)));
    this.played = new Set(names.map(([kind, { text }]) => `${kind} ${text}`));
    this.texts = [...new Set(names.map(([, { text }]) => text).concat(values))].join("\n");
    for (const [kind, name] of names) this.inEvent(kind, name);
    for (const { attributes } of events) for (const { name } of attributes) this.attribute(name, attributes);
    for (const line of lines) {
      if (line.kind === "expect-duty") this.duty(line);
      if (line.kind === "expect-breach") this.breach(line.rule);
      if (line.kind === "expect") for (const [kind, name] of namesInClaim(line.claim)) this.expected(kind, name);
    }
  }

  /** A history may hold strangers, and whatever a scheme takes, so only what looks like a slip is refused there. */
  private inEvent(kind: Exclude<EntityKind, "category">, name: Name): void {
    const { vocabulary } = this;
    if (vocabulary.has(kind, name)) return;
    const fits = (form: Form | undefined): boolean => !form || matchForm(form, name.text, []);
    const isExact = (form: Form | undefined): boolean => !!form && form.literals.join("") !== "" && fits(form);
    const forms = kind === "principal" ? [] : [...vocabulary.accepted[kind], ...vocabulary.made[kind]];
    if (kind === "principal" ? vocabulary.made.principal.some(fits) : forms.some(isExact)) return;
    const meant = vocabulary.meant(kind, name);
    if (isSlip(name.text, meant) || (kind !== "principal" && !vocabulary.isOpen && !forms.some(fits))) {
      this.report(kind, name, meant);
    }
  }

  private expected(kind: EntityKind, name: Name): void {
    const { vocabulary } = this;
    if (vocabulary.has(kind, name) || this.played.has(`${kind} ${name.text}`)) return;
    if (vocabulary.made[kind].some((form) => this.mayMake(kind, form, name))) return;
    const meant = vocabulary.meant(kind, name);
    if (meant !== undefined || !vocabulary.isOpen) this.report(kind, name, meant);
  }

  /** A bare variable fits any slip, so its value must come from one of the test's events. */
  private mayMake(kind: EntityKind, form: Form, { text, pattern }: Name): boolean {
    const [prefix = ""] = form.literals;
    if (pattern && prefix !== "" && prefix.startsWith(text)) return true;
    const values: Values = [];
    if (!matchForm(form, text, values)) return false;
    return kind === "category" || prefix !== "" || values.every((value) => value === undefined || this.isPlayed(value));
  }

  private isPlayed(word: string): boolean {
    const { texts } = this;
    for (let at = texts.indexOf(word); at >= 0; at = texts.indexOf(word, at + 1)) {
      if (!LETTER.test(texts[at - 1] ?? "") && !LETTER.test(texts[at + word.length] ?? "")) return true;
    }
    return false;
  }

  private duty({ obligation: name, holder }: ExpectDutyLine): void {
    const obligation = this.obligations.get(name.text);
    if (!obligation) {
      const otherwise = this.nevers.has(name.text)
        ? `it is a \`never\` rule: write ${quoted(`expect no ${spellName(name.text)} breached`)}, or leave out \`no\``
        : "a test names an obligation of its own file, or of one that it includes";
      this.report("obligation", name, nearest(name.text, this.obligations.keys()), otherwise);
    }
    if (holder && (obligation?.holders === "any" || obligation?.holders === "anyone")) {
      const whom = obligation.holders === "any" ? "`any` member" : "`anyone`";
      const message = `a duty of ${quoted(name.text)} is on ${whom}, and so has no holder`;
      this.diagnostics.push({ code: "syntax", message, span: holder, hint: "leave out `for`" });
    } else if (holder) this.expected("principal", holder);
  }

  private breach(name: Name): void {
    if (this.nevers.has(name.text)) return;
    const otherwise = this.obligations.has(name.text)
      ? "it is an obligation, whose duties are `violated`"
      : "a test names a `never` rule of its own file, or of one that it includes";
    this.report("rule", name, nearest(name.text, this.nevers), otherwise);
  }

  /** An event may have attributes that nothing reads. */
  private attribute(name: Name, all: PlayedEvent["attributes"]): void {
    const meant = this.attributes.has(name.text) ? undefined : nearest(name.text, this.attributes);
    if (!isSlip(name.text, meant) || all.some((other) => other.name.text === meant)) return;
    const message = `no event of the policy reads the attribute ${quoted(name.text)}`;
    this.diagnostics.push({ code: "undeclared", message, span: name, ...correction(name, meant) });
  }

  private report(
    kind: EntityKind | "obligation" | "rule",
    name: Name,
    meant: string | undefined,
    otherwise?: string,
  ): void {
    const message = `${kind} ${quoted(shown(name))} is not declared`;
    const declare = `declare it: ${quoted(`${kind} ${spellName(name.text, name.pattern)}`)}`;
    const advice = meant === undefined ? { hint: otherwise ?? `if it is meant, ${declare}` } : correction(name, meant);
    const hint = meant === undefined || otherwise ? advice.hint : `${advice.hint} If not, ${declare}`;
    this.diagnostics.push({ code: "undeclared", message, span: name, ...advice, hint });
  }
}

export function namesInEvent({ subject, action, resource }: PlayedEvent): [Exclude<EntityKind, "category">, Name][] {
  const places = [
    ["principal", subject],
    ["action", action],
    ["resource", resource],
  ] as const;
  return places.flatMap(([kind, name]) => (name.kind === "name" ? [[kind, name]] : []));
}

function correction({ source, start, end, pattern }: Name, meant: string): Pick<Diagnostic, "hint" | "fix"> {
  const edit = { source, start, end, text: spellName(meant, pattern) };
  const word = quoted(shown({ text: meant, pattern }));
  return { hint: `did you mean ${word}?`, fix: { title: `Change to ${word}`, edits: [edit] } };
}
