// Reads a JSON document field by field, with errors that say which field is wrong.

import { CbacoError } from "../source/error.js";
import { nfc } from "../source/normal-form.js";
import type { Source } from "../source/source.js";
import { quoted } from "../source/wording.js";
import type { Key } from "./elements.js";
import type { Value } from "./value.js";

const UNEXPECTED = /^Unexpected token '(.+?)', (\.{3})?"(.*)"(\.{3})? is not valid JSON$/s;
/** How many characters V8 quotes on each side of a token. */
const CONTEXT = 10;

/** V8 gives a fault's position, or else the text around it. `start` is NaN if it quotes all of a short text. */
function faultIn(text: string, message: string): { cause: string; start: number } {
  const [, token, before, excerpt = "", after] = UNEXPECTED.exec(message) ?? [];
  if (token !== undefined) {
    const start = before ? text.indexOf(excerpt) + CONTEXT : after ? excerpt.length - CONTEXT : Number.NaN;
    return { cause: `unexpected ${quoted(token)}`, start };
  }
  const cause = message.replace(/ in JSON at .*| at position .*/s, "").replace(/\s+/g, " ");
  const start = message.includes("end of JSON")
    ? text.trimEnd().length
    : Number(/at position (\d+)/.exec(message)?.[1]);
  return { cause: `${cause[0]?.toLowerCase()}${cause.slice(1)}`, start };
}

/** A part of a JSON document that knows where it is, so that each complaint can say so. Null counts as absent. */
export class JsonField {
  constructor(
    readonly raw: unknown,
    /** For the whole document, its file. */
    private readonly name: string | number,
    private readonly parent?: JsonField,
  ) {}

  static parse(source: Source): JsonField {
    try {
      return new JsonField(JSON.parse(source.text), source.path);
    } catch (error) {
      if (source.text.trim() === "") throw new CbacoError(`${source.path} is empty`);
      const { cause, start } = faultIn(source.text, (error as Error).message);
      const span = Number.isNaN(start) ? undefined : { source, start, end: start + 1 };
      throw new CbacoError(`${source.path} is not valid JSON: ${cause}`, { span });
    }
  }

  get isAbsent(): boolean {
    return this.raw === undefined || this.raw === null;
  }

  get isObject(): boolean {
    return typeof this.raw === "object" && this.raw !== null && !Array.isArray(this.raw);
  }

  get(name: string): JsonField {
    const object = this.object();
    return new JsonField(Object.hasOwn(object, name) ? object[name] : undefined, name, this);
  }

  /** An absent object has no fields. */
  names(): string[] {
    return this.isAbsent ? [] : Object.keys(this.object());
  }

  items(): JsonField[] {
    if (!Array.isArray(this.raw)) throw this.expected("a list");
    return Array.from(this.raw, (item, i) => new JsonField(item, i, this));
  }

  optionalItems(): JsonField[] {
    return this.isAbsent ? [] : this.items();
  }

  text(fallback?: string): string {
    if (this.isAbsent && fallback !== undefined) return fallback;
    if (typeof this.raw !== "string") throw this.expected("a string");
    return nfc(this.raw);
  }

  oneOf<Word extends string>(words: readonly Word[]): Word {
    const word = words.find((known) => known === this.raw);
    if (word === undefined) throw this.expected(`one of ${words.map(quoted).join(", ")}`);
    return word;
  }

  key(): Key {
    if (typeof this.raw === "string" || Number.isFinite(this.raw)) return this.raw as Key;
    throw this.expected("an id, which is a string or a number");
  }

  value(): Value | undefined {
    const { raw } = this;
    if (typeof raw === "string") return nfc(raw);
    if (typeof raw === "boolean" || Number.isFinite(raw)) return raw as Value;
    if (this.isAbsent) return undefined;
    throw this.expected("a string, a number, true or false");
  }

  expected(what: string): CbacoError {
    const { raw } = this;
    if (raw === undefined) return this.error(`is missing: expected ${what}`);
    const found = Array.isArray(raw) ? "a list" : this.isObject ? "an object" : quoted(String(raw));
    return this.error(`should be ${what}, not ${found}`);
  }

  error(predicate: string, hint?: string): CbacoError {
    const steps: string[] = [];
    let field: JsonField = this;
    for (; field.parent; field = field.parent) {
      steps.unshift(typeof field.name === "number" ? `[${field.name}]` : `.${field.name}`);
    }
    const subject = steps.length > 0 ? quoted(steps.join("").replace(/^\./, "")) : "the document";
    return new CbacoError(`${field.name}: ${subject} ${predicate}`, { hint });
  }

  private object(): Record<string, unknown> {
    if (!this.isObject) throw this.expected("an object");
    return this.raw as Record<string, unknown>;
  }
}
