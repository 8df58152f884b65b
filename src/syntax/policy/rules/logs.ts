// The grammar of the `log` statement.
import type * as Ast from "../ast.js";
import { nameOf, role } from "../leaves.js";
import { LOG_WORDS } from "../line-starts.js";
import type { LogLine, LogStatement, LogValue } from "../log-ast.js";
import { LOG_TESTS, type LogTest } from "../log-settings.js";
import * as T from "../tokens.js";
import { ClaimRules } from "./claims.js";

const GLOB = role("a pattern for the log's file name", "prose");
const SETTING = role("a field or a setting");
const COLUMN = role("a column", "prose");
const NEW_COLUMN = role("a name for the new column", "prose");
const SOURCE = role("a column or a value", "templates", "columns");
const MARKS = role("the characters to escape, in quotes", "prose");
const LINE = role("a template in quotes", "templates", "columns");

export abstract class LogRules extends ClaimRules {
  private readonly logValue = this.RULE("log-value", (): LogValue => {
    const value = this.OR<Ast.Name | Ast.Template>({
      DEF: [
        { ALT: () => this.SUBRULE(this.path, SOURCE) },
        { ALT: () => nameOf(this.source, this.CONSUME(T.NUMBER), SOURCE) },
      ],
      ERR_MSG: SOURCE.ERR_MSG,
    });
    const forms = { DEF: this.keywords("text", "path"), ERR_MSG: "`text` or `path`" };
    const as = this.clause(0, "as", () => this.OR1(forms).image as LogValue["as"]);
    const escaping = this.clause(1, "escaping", () => this.name(0, MARKS));
    return { source: this.source, start: value.start, end: this.end(), value, as, escaping };
  });

  private readonly logSetting = this.RULE("log-setting", (): LogLine => {
    const name = this.name(0, SETTING);
    return this.assignment("log-setting", name.start, name);
  });

  private readonly logLet = this.RULE("log-let", (): LogLine => {
    const start = this.CONSUME(T.K.let).startOffset;
    return this.assignment("log-let", start, this.name(0, NEW_COLUMN));
  });

  private assignment(kind: "log-setting" | "log-let", start: number, name: Ast.Name): LogLine {
    this.CONSUME(T.EQUALS);
    const values = [this.SUBRULE(this.logValue)];
    this.MANY(() => {
      this.CONSUME(T.K.or);
      values.push(this.SUBRULE1(this.logValue));
    });
    const where = this.clause(0, "where", () => this.SUBRULE(this.condition));
    return { kind, source: this.source, start, end: this.end(), name, values, where };
  }

  private readonly logSplit = this.RULE("log-split", (): LogLine => {
    const start = this.CONSUME(T.K.split).startOffset;
    const column = this.SUBRULE(this.path, COLUMN) as Ast.Name;
    this.CONSUME(T.K.as);
    const template = nameOf(this.source, this.CONSUME(T.STRING, LINE), LINE);
    return { kind: "log-split", source: this.source, start, end: this.end(), column, template };
  });

  private readonly logSkip = this.RULE("log-skip", (): LogLine => {
    const start = this.CONSUME(T.K.skip).startOffset;
    const otherLines = (): LogLine => {
      this.CONSUME(T.K.other);
      this.CONSUME(T.K.lines);
      return { kind: "skip-other-lines", source: this.source, start, end: this.end() };
    };
    return this.OR({
      DEF: [{ ALT: () => this.where("skip", start) }, { ALT: otherLines }],
      ERR_MSG: "`where` or `other lines`",
    });
  });

  private readonly logTest = this.RULE("log-test", (): LogLine => {
    const word = this.OR(this.keywords(...LOG_TESTS.filter((each) => each !== "skip")));
    return this.where(word.image as LogTest, word.startOffset);
  });

  private where(word: LogTest, start: number): LogLine {
    this.CONSUME(T.K.where);
    const condition = this.SUBRULE(this.condition);
    return { kind: "log-test", source: this.source, start, end: this.end(), word, condition };
  }

  private readonly logTemplate = this.RULE("log-template", (): LogLine => {
    const start = this.CONSUME(T.K.line).startOffset;
    const template = nameOf(this.source, this.CONSUME(T.STRING, LINE), LINE);
    return { kind: "line", source: this.source, start, end: this.end(), template };
  });

  private readonly logColumns = this.RULE("log-columns", (): LogLine => {
    const start = this.CONSUME(T.K.columns).startOffset;
    const names = this.SUBRULE(this.names, COLUMN) as Ast.Name[];
    return { kind: "columns", source: this.source, start, end: this.end(), names };
  });

  private readonly logLine = this.RULE(
    "log-line",
    (): LogLine =>
      this.OR({
        DEF: [
          ...this.rules<LogLine>(
            this.logSkip,
            this.logTest,
            this.logLet,
            this.logSplit,
            this.logTemplate,
            this.logColumns,
          ),
          {
            GATE: () => this.sees(2, T.EQUALS) || LOG_WORDS.includes(this.LA(1).image),
            ALT: () => this.SUBRULE(this.logSetting),
          },
        ],
        IGNORE_AMBIGUITIES: true,
        ERR_MSG: "a line that describes the log",
      }),
  );

  protected readonly log = this.RULE("log", (): LogStatement => {
    const start = this.CONSUME(T.K.log).startOffset;
    const glob = this.heading(() => this.name(0, GLOB)) as Ast.Name;
    const lines = this.block(LOG_WORDS, () => this.SUBRULE(this.logLine));
    return { kind: "log", source: this.source, start, end: this.end(), glob, lines };
  });
}
