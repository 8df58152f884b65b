// Reads numbers as people write them, with a decimal comma or with their digits in groups.
import { smallWholeNumber } from "../../source/number.js";
import { quoted } from "../../source/wording.js";
import type { Ambiguity, DecimalMark as Mark, Remark } from "../conventions.js";

const NUMBER_LIKE = /^[+\-−]?[\d.,][\d.,'’\s]*(?:e[+-]?\d+)?$/i;
const NUMBER_OR_DATE = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?$|^\d+[-/:]\d|^$/i;
const EITHER = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
const WITH_POINT = /^[+-]?(?:\d*|[1-9]\d{0,2}(?:[,'’\s]\d{3})+|\d\d?(?:,\d\d)+,\d{3})(?:\.\d+)?(?:e[+-]?\d+)?$/i;
const WITH_COMMA = /^[+-]?(?:\d*|[1-9]\d{0,2}(?:[.'’\s]\d{3})+)(?:,\d+)?(?:e[+-]?\d+)?$/i;

/** Rewrites one file's numbers with a decimal point and no grouping. `1,234` waits for a row that shows the mark. */
export class Decimals {
  ambiguity: Ambiguity | undefined;
  /** On the first value that should be a number and is not, such as `$12`. */
  remark: Remark | undefined;
  /** Set for a file with semicolons, where `1.234` is as doubtful as `1,234`. */
  commaIsLikely = false;
  /** A number showed the mark after an earlier one was read without it, or held back. */
  revised = false;
  private readonly seen: Set<Mark>;
  /** The mark by which a number such as `1.234` has been read. */
  private relied: Mark | undefined;

  constructor(
    private readonly stated: Mark | undefined,
    known: readonly Mark[] = [],
  ) {
    this.seen = new Set(known);
  }

  /** The marks that the file is known to use. */
  get marks(): Mark[] {
    return [...this.seen];
  }

  /** As `plain`, for an attribute that is compared as a number. */
  quantity(written: string, name: string, line: number): string {
    const text = this.plain(written, line);
    if (!this.remark && !NUMBER_OR_DATE.test(text.slice(0, 400))) {
      this.remark = {
        line,
        message: `${quoted(text)} in ${quoted(name)} is not a plain number, so it is read as text`,
      };
    }
    return text;
  }

  /** Text that is no number comes back as it is. */
  plain(written: string, line: number): string {
    if (smallWholeNumber(written) >= 0 || written.length > 64 || !NUMBER_LIKE.test(written)) return written;
    const text = written.replace("−", "-");
    if (EITHER.test(text)) return withPoint(text, this.stated ?? this.markFor(text, line));
    const point = WITH_POINT.test(text);
    const comma = WITH_COMMA.test(text);
    // With nothing to say otherwise, `192.168.100.200` is an address.
    if (!point && (!comma || (!text.includes(",") && this.expected() !== "comma"))) return written;
    if (point !== comma) this.see(point ? "point" : "comma");
    return withPoint(text, point ? "point" : "comma");
  }

  private expected(): Mark {
    return this.stated ?? (this.seen.has("comma") || (this.commaIsLikely && this.seen.size === 0) ? "comma" : "point");
  }

  private markFor(text: string, line: number): Mark {
    const known = this.seen.size === 1 ? this.expected() : undefined;
    const mark = known ?? (this.seen.size === 0 && !this.commaIsLikely && text.includes(".") ? "point" : undefined);
    if (mark) this.relied = mark;
    else {
      const cause = `${quoted(text)} could be ${text.replace(",", ".")} or ${text.replace(/[.,]/, "")}`;
      this.ambiguity ??= { line, cause, hint: "say which mark is the decimal one: --decimal point or --decimal comma" };
    }
    return mark ?? "point";
  }

  private see(mark: Mark): void {
    if (this.seen.has(mark)) return;
    this.seen.add(mark);
    this.revised ||= this.ambiguity !== undefined || (this.relied ?? mark) !== mark;
  }
}

function withPoint(text: string, mark: Mark): string {
  return mark === "point" ? text.replace(/[,'’\s]/g, "") : text.replace(/[.'’\s]/g, "").replace(",", ".");
}
