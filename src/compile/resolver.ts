// Looks up the names that statements use, and reports the unknown ones.
import type { Code, Diagnostic, Related } from "../source/diagnostic.js";
import type { Span } from "../source/source.js";
import { nearest } from "../source/suggest.js";
import { quoted } from "../source/wording.js";
import type { Name, Template, Term } from "../syntax/policy/ast.js";
import { spellName } from "../syntax/policy/spelling.js";
import { type Form, matchForm } from "./form.js";
import { hintForUnknown, unknownPart } from "./kubernetes.js";
import { NameTable, NONE } from "./name-table.js";
import type { EntityKind, WideUse } from "./policy.js";
import { TemplateIndex } from "./template-index.js";

export type NameKind = EntityKind | "event" | "obligation" | "never" | "calendar";

/** Told of every name outside `test` blocks, for an editor. */
export type MentionListener = (kind: NameKind, name: Name | Template, declares: boolean) => void;

const KINDS: readonly EntityKind[] = ["principal", "category", "action", "resource"];

/** A suggestion costs a pass over all names, so a file with thousands of unknown ones gets only the first. */
const MOST_SUGGESTIONS = 100;

/** Turns names into entities, and collects what is wrong. All declarations come before any use. */
export class Resolver {
  readonly names: Record<EntityKind, NameTable> = {
    principal: new NameTable(),
    category: new NameTable(),
    action: new NameTable(),
    resource: new NameTable(),
  };
  readonly wideUses: WideUse[] = [];
  readonly diagnostics: Diagnostic[] = [];
  readonly familyForms: Form[] = [];
  private families: TemplateIndex<Form> | undefined;
  private readonly suggestions = new Map<string, string | undefined>();

  constructor(
    readonly mention: MentionListener | undefined,
    /** Whether a declaration that did not parse may have given this name. */
    private readonly excused: (name: string) => boolean,
  ) {}

  report(code: Code, span: Span, message: string, hint: string, related?: readonly Related[]): void {
    this.diagnostics.push({ code, message, span, hint, related });
  }

  declare(kind: EntityKind, name: Name): void {
    this.mention?.(kind, name, true);
    if (this.names[kind].find(name.text, name.pattern) === NONE) this.add(kind, name, true);
  }

  /** The entity of a name that is used, or `NONE` after a report. */
  use(kind: EntityKind, name: Name): number {
    this.mention?.(kind, name, false);
    if (name.pattern) this.wideUses.push({ kind, term: name });
    const table = this.names[kind];
    const known = table.find(name.text, name.pattern);
    if (known !== NONE) return known;
    const inFamily = kind === "category" && this.inFamily(name.text);
    if (name.pattern || inFamily || table.declares(name)) return this.add(kind, name, false);
    this.unknownEntity(kind, name);
    return NONE;
  }

  /** Notes a term that may have variables. */
  useTerm(kind: EntityKind, term: Term): void {
    if (term.kind === "name") this.use(kind, term);
    if (term.kind !== "template") return;
    this.mention?.(kind, term, false);
    this.wideUses.push({ kind, term });
  }

  /** Reports a name that nothing declares, with the nearest one that is. */
  unknown(kind: NameKind, name: Name, candidates: () => Iterable<string>, otherwise?: string): void {
    if (this.excused(name.text)) return;
    const key = `${kind} ${name.text}`;
    if (!this.suggestions.has(key) && this.suggestions.size < MOST_SUGGESTIONS) {
      this.suggestions.set(key, nearest(name.text, candidates()));
    }
    const meant = this.suggestions.get(key);
    const message = `${kind} ${quoted(name.text)} is not declared`;
    if (meant === undefined) {
      const hint = otherwise ?? `declare it: ${quoted(`${kind} ${spellName(name.text)}`)}`;
      this.report("undeclared", name, message, hint);
      return;
    }
    const edit = { source: name.source, start: name.start, end: name.end, text: spellName(meant) };
    const fix = { title: `Change to ${quoted(meant)}`, edits: [edit] };
    this.diagnostics.push({ code: "undeclared", message, span: name, hint: `did you mean ${quoted(meant)}?`, fix });
  }

  /** Reports a second statement that gives a name another meaning. */
  nameTaken(what: string, name: Name, first: Span, hint: string = "rename one of them"): void {
    const message = `there is already another ${what} named ${quoted(name.text)}`;
    this.report("syntax", name, message, hint, [{ span: first, message: "the first one" }]);
  }

  /** Whether a category of this name is declared, by itself or through a family. */
  hasCategory(name: string): boolean {
    return this.names.category.find(name) !== NONE || this.inFamily(name);
  }

  private inFamily(name: string): boolean {
    this.families ??= new TemplateIndex(this.familyForms, (form) => form);
    return this.families.candidates(name).some((form) => matchForm(form, name, []));
  }

  private unknownEntity(kind: EntityKind, name: Name): void {
    const table = this.names[kind];
    const unknown = unknownPart(table, name.text);
    if (unknown && !this.excused(name.text)) {
      this.report("undeclared", name, `${kind} ${quoted(unknown.part)} is not declared`, hintForUnknown(kind, unknown));
      return;
    }
    const other = KINDS.find((each) => this.names[each].find(name.text) !== NONE);
    const plainNames = (): string[] =>
      table.ids().flatMap((id) => (table.get(id).pattern || !table.get(id).declared ? [] : [table.get(id).text]));
    this.unknown(kind, name, plainNames, other && `${quoted(name.text)} is ${a(other)}, and ${a(kind)} goes here`);
  }

  private add(kind: EntityKind, name: Name, declared: boolean): number {
    return this.names[kind].add({ text: name.text, pattern: name.pattern, span: name, declared });
  }
}

function a(kind: EntityKind): string {
  return kind === "action" ? "an action" : `a ${kind}`;
}
