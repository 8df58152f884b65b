import { SaxesParser } from "saxes";
import { CbacoError } from "../source/error.js";
import { DEEPEST_NESTING } from "../source/nesting.js";
import { LARGEST_ROW, rowTooLarge, tooDeep } from "./limits.js";
import type { TextParser } from "./text-stream.js";

export type XmlAttributes = Readonly<Record<string, string | undefined>>;

/** Elements are named without their namespace prefix. */
export interface XmlHandler {
  open(name: string, attributes: XmlAttributes): void;
  close?(name: string): void;
  text?(text: string): void;
  /**
   * Asked right after each tag. It may read whole elements itself, which must be well-formed, and say so with `passed`.
   * It returns where it stopped.
   */
  shortcut?(text: string, start: number): number;
}

/** Streams XML within the limits. It knows the five standard entities and no other, so it never fetches or expands. */
export class XmlStream implements TextParser {
  private readonly parser = new SaxesParser();
  private depth = 0;
  private written = 0;
  private lastTag = 0;
  private ending = false;
  private afterTag = false;
  /** Those that the shortcut has read. */
  private unseenLines = 0;

  constructor(
    private readonly path: string,
    private readonly handler: XmlHandler,
  ) {
    this.parser.on("opentag", ({ name, attributes }) => {
      if (++this.depth > DEEPEST_NESTING) throw tooDeep(path, this.line);
      this.lastTag = this.position;
      this.afterTag = true;
      handler.open(localName(name), attributes);
    });
    this.parser.on("closetag", ({ name }) => {
      this.depth--;
      this.afterTag = true;
      handler.close?.(localName(name));
    });
    if (handler.text) {
      this.parser.on("text", (text) => handler.text?.(text));
      this.parser.on("cdata", (text) => handler.text?.(text));
    }
    this.parser.on("error", ({ message }) => {
      const cause = message.replace(/^\d+:\d+: |\.$/g, "").slice(0, 120);
      const hint = cause.includes("entity") ? "only &amp; &lt; &gt; &quot; &apos; and &#…; are expanded" : undefined;
      const what = this.ending ? "the file is cut off" : "not valid XML";
      throw new CbacoError(`${path}:${this.line}: ${what}: ${cause}`, { hint });
    });
  }

  get line(): number {
    return this.parser.line + this.unseenLines;
  }

  /** In characters, to within a piece of text. */
  get position(): number {
    return this.written;
  }

  passed(characters: number, lines: number): void {
    this.written += characters;
    this.lastTag = this.written;
    this.unseenLines += lines;
  }

  write(more: string): void {
    // XML allows nothing before its declaration, but pasting often leaves an empty line there.
    const text = this.written === 0 ? more.replace(/^(\s+)(<\?xml[^>]*>)/, "$2$1") : more;
    const { handler } = this;
    for (let at = 0; at < text.length; ) {
      if (this.afterTag && handler.shortcut) at = handler.shortcut(text, at);
      if (at === text.length) break;
      // With just one `>` in a piece, a tag that ends in it ends with it.
      const end = (handler.shortcut ? text.indexOf(">", at) + 1 : 0) || text.length;
      this.afterTag = false;
      this.written += end - at;
      this.parser.write(text.slice(at, end));
      at = end;
    }
    if (this.written - this.lastTag > LARGEST_ROW) throw rowTooLarge(this.path, this.line);
  }

  end(): void {
    this.ending = true;
    this.parser.close();
  }
}

function localName(name: string): string {
  return name.slice(name.indexOf(":") + 1);
}
