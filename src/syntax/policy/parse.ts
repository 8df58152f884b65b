// The parser of policies. Its rules are in `rules/`, each class extending the one before.
import { EOF, type Rule } from "chevrotain";
import type { Diagnostic } from "../../source/diagnostic.js";
import type { Source } from "../../source/source.js";
import { figure } from "../../source/wording.js";
import type { PolicyFile, Statement } from "./ast.js";
import { STATEMENT_WORDS } from "./line-starts.js";
import { Mistake } from "./mistake.js";
import { LogRules } from "./rules/logs.js";
import { MOST_MISTAKES } from "./rules/recovery.js";
import { TokenStream } from "./token-stream.js";
import * as T from "./tokens.js";

export interface ParsedPolicy {
  readonly file: PolicyFile;
  readonly diagnostics: Diagnostic[];
}

class PolicyParser extends LogRules {
  private readonly statements = {
    DEF: this.rules<Statement>(
      ...[this.import, this.group, this.category, this.principal, this.grant],
      ...[this.event, this.obligation, this.never, this.calendar, this.reaction],
      ...[this.assertion, this.test, this.log, this.naming],
    ),
    ERR_MSG: "a statement",
  };

  private readonly policy = this.RULE("policy", (): Statement[] => {
    const statements: Statement[] = [];
    const readStatement = (): void => {
      const mistakes = this.diagnostics.length;
      this.first = this.LA(1);
      this.firstWords = STATEMENT_WORDS;
      try {
        const statement = this.OR(this.statements);
        this.CONSUME(T.END);
        if (this.diagnostics.length === mistakes) statements.push(statement);
      } catch (thrown) {
        this.report(thrown);
        this.skipStatement();
      }
    };
    // Not `MANY`, which would stop at a statement that starts with a wrong word.
    if (this.RECORDING_PHASE) this.MANY(readStatement);
    else while (!this.sees(1, EOF) && !this.hasGivenUp()) readStatement();
    if (this.hasGivenUp() && !this.sees(1, EOF)) {
      const message = `the rest of the file was not read, after ${figure(MOST_MISTAKES)} syntax errors`;
      this.report(new Mistake(this.start(), this.start(), message, "is this a policy?"));
    }
    return statements;
  });

  constructor(validate: boolean) {
    super(T.VOCABULARY, validate);
    this.performSelfAnalysis();
  }

  parse(source: Source): ParsedPolicy {
    const tokens = new TokenStream(source);
    this.source = source;
    this.diagnostics = [];
    this.brackets = [];
    const statements = this.readFrom(tokens, () => this.policy());
    return { file: { source, statements, comments: tokens.comments }, diagnostics: this.diagnostics };
  }
}

let parser: PolicyParser | undefined;

/** Checks form only. A statement with a mistake is reported and left out, and the others are kept. */
export function parsePolicy(source: Source): ParsedPolicy {
  parser ??= new PolicyParser(false);
  return parser.parse(source);
}

/** The productions as the parser recorded them. */
export function policyProductions(): Record<string, Rule> {
  parser ??= new PolicyParser(false);
  return parser.getGAstProductions();
}

/** The productions, which Chevrotain validates on the way. */
export function policyGrammar(): Record<string, Rule> {
  return new PolicyParser(true).getGAstProductions();
}
