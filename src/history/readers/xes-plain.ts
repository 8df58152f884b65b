// The fast path for XES as programs write it: events and attributes with no nesting, no entities and no comments.
// An event's text, with its values left open, becomes a regular expression that reads all events laid out like it.
import { nfc } from "../../source/normal-form.js";
import { type RecordSink, type Slots, UNWANTED } from "./records.js";

const TEXT = '[^"<&\\x00-\\x1f\\ufffe\\uffff]*';
const BLANK = "[ \\t\\r\\n]{0,200}";
const attribute = (group: string): string =>
  `<${group}string|date|int|float|boolean|id) key="${group}${TEXT})" value="${group}${TEXT})" ?/>`;
const EVENT = new RegExp(`${BLANK}<event>(?:${BLANK}${attribute("(?:")}){0,500}${BLANK}</event>`, "y");
const ONE_ATTRIBUTE = new RegExp(`${BLANK}${attribute("(?:")}`, "y");
const MANY_ATTRIBUTES = new RegExp(`(?:${BLANK}${attribute("(?:")}){1,500}`, "y");
const ATTRIBUTES = new RegExp(attribute("("), "g");
const MOST_LAYOUTS = 200;
/** So many of the layouts are tried, the latest first. */
const MOST_TRIED = 8;
const LONGEST = 1 << 16;

/** `nan` is how programs write a number that is missing. As text, it is a name. */
export function attributeValue(type: string, written: string): string | undefined {
  return type !== "string" && written.length <= 4 && /^-?(?:nan|NaT)$/i.test(written) && type !== "id"
    ? undefined
    : nfc(written).trim() || undefined;
}

/** The extent of the attributes that start here, if any do. */
export function plainAttributesAt(text: string, start: number): { length: number; lines: number } {
  MANY_ATTRIBUTES.lastIndex = start;
  const [found = ""] = MANY_ATTRIBUTES.exec(text) ?? [];
  return { length: found.length, lines: linesIn(found) };
}

function linesIn(text: string): number {
  return text.match(/\r\n?|\n/g)?.length ?? 0;
}

interface Layout {
  readonly pattern: RegExp;
  /** For each group of the pattern. */
  readonly groups: readonly { readonly slot: number; readonly type: string }[];
  readonly isEvent: boolean;
  readonly linesBefore: number;
  readonly lines: number;
}

/** A whole event, or one attribute of a trace. */
export type Plain = Pick<Layout, "isEvent" | "linesBefore" | "lines"> & {
  readonly slots: Slots;
  readonly length: number;
};

export class PlainElements {
  private readonly recent: Layout[] = [];
  /** By the text of an element without its values. Undefined for one that needs the parser. */
  private readonly layouts = new Map<string, Layout | undefined>();

  constructor(private readonly sink: RecordSink) {}

  /**
   * Undefined if what starts here needs the parser.
   * @param prefix What the names of attributes outside an event start with, if they are to be read.
   */
  read(text: string, start: number, prefix: string | undefined): Plain | undefined {
    const { recent } = this;
    for (let at = 0; at < recent.length; at++) {
      const layout = recent[at] as Layout;
      const found = layout.isEvent || prefix !== undefined ? readAs(layout, text, start) : undefined;
      if (!found) continue;
      recent[at] = recent[0] as Layout;
      recent[0] = layout;
      return found;
    }
    const layout =
      this.layoutAt(text, start, EVENT, "") ??
      (prefix === undefined ? undefined : this.layoutAt(text, start, ONE_ATTRIBUTE, prefix));
    if (!layout) return undefined;
    if (recent.unshift(layout) > MOST_TRIED) recent.pop();
    return readAs(layout, text, start);
  }

  private layoutAt(text: string, start: number, shape: RegExp, prefix: string): Layout | undefined {
    shape.lastIndex = start;
    const [element] = shape.exec(text) ?? [];
    if (element === undefined || element.length > LONGEST) return undefined;
    const frame = element.replace(/" value="[^"]*"/g, '" value=""');
    if (!this.layouts.has(frame) && this.layouts.size < MOST_LAYOUTS)
      this.layouts.set(frame, this.layoutOf(frame, prefix));
    return this.layouts.get(frame);
  }

  private layoutOf(frame: string, prefix: string): Layout | undefined {
    const attributes = [...frame.matchAll(ATTRIBUTES)].map(([, type = "", key = ""]) => ({
      slot: this.sink.slotOf(prefix + nfc(key)),
      type,
    }));
    const groups = attributes.filter(({ slot }) => slot !== UNWANTED);
    if (new Set(groups.map(({ slot }) => slot)).size < groups.length) return undefined;
    const [first, ...rest] = frame.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&").split('" value=""');
    const values = rest.map(
      (after, at) => `" value="${attributes[at]?.slot === UNWANTED ? TEXT : `(${TEXT})`}"${after}`,
    );
    return {
      pattern: new RegExp(first + values.join(""), "y"),
      groups,
      isEvent: prefix === "",
      linesBefore: linesIn(frame.slice(0, frame.indexOf("<"))),
      lines: linesIn(frame),
    };
  }
}

function readAs(
  { pattern, groups, isEvent, linesBefore, lines }: Layout,
  text: string,
  start: number,
): Plain | undefined {
  pattern.lastIndex = start;
  const match = pattern.exec(text);
  if (!match || pattern.lastIndex - start > LONGEST) return undefined;
  const slots: Slots = [];
  for (let at = 0; at < groups.length; at++) {
    const { slot, type } = groups[at] as Layout["groups"][number];
    slots[slot] = attributeValue(type, match[at + 1] as string);
  }
  return { slots, isEvent, linesBefore, lines, length: pattern.lastIndex - start };
}
