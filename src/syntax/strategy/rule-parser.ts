// The grammar of rules.

import type { Assignment, Clause, Expression, ListClause, Name, NodeType, Part, Path, RuleDefinition } from "./ast.js";
import { ExpressionParser } from "./expression-parser.js";
import * as T from "./tokens.js";

const CLAUSES = "a clause such as `match`, `where` or `add`, or `}`";

/** Rules, and the node types that name their ports. */
export class RuleParser extends ExpressionParser {
  protected readonly nodeType = this.RULE("nodeType", (): NodeType => {
    const first = this.CONSUME(T.Node);
    const name = this.nameOf(this.CONSUME(T.Label));
    const ports: Name[] = [];
    this.CONSUME(T.OpenBrace);
    this.MANY_SEP({ SEP: T.Comma, DEF: () => ports.push(this.nameOf(this.CONSUME2(T.Label))) });
    this.CONSUME(T.CloseBrace);
    return { kind: "node", name, ports, ...this.since(first) };
  });

  protected readonly ruleDefinition = this.RULE("ruleDefinition", (): RuleDefinition => {
    const first = this.CONSUME(T.Rule);
    const name = this.nameOf(this.CONSUME(T.Name));
    const parameters: Name[] = [];
    const clauses: Clause[] = [];
    this.OPTION(() => {
      this.CONSUME(T.Open);
      this.MANY_SEP({ SEP: T.Comma, DEF: () => parameters.push(this.nameOf(this.CONSUME(T.Variable))) });
      this.CONSUME(T.Close);
    });
    this.CONSUME(T.OpenBrace);
    this.MANY(() => {
      clauses.push(this.SUBRULE(this.clause));
      this.OPTION2(() => this.CONSUME(T.Semicolon));
    });
    this.CONSUME(T.CloseBrace, { ERR_MSG: `expected ${CLAUSES}` });
    return { kind: "rule", name, parameters, clauses, ...this.since(first) };
  });

  readonly clause = this.RULE(
    "clause",
    (): Clause =>
      this.OR<Clause>({
        ERR_MSG: CLAUSES,
        DEF: [
          { ALT: () => this.SUBRULE(this.patternClause) },
          { ALT: () => this.SUBRULE(this.whereClause) },
          { ALT: () => this.SUBRULE(this.addClause) },
          { ALT: () => this.SUBRULE(this.setClause) },
          { ALT: () => this.SUBRULE(this.bridgeClause) },
          { ALT: () => this.SUBRULE(this.wireClause) },
          { ALT: () => this.SUBRULE(this.listClause) },
        ],
      }),
  );

  private readonly patternClause = this.RULE("patternClause", (): Clause => {
    const first = this.OR([{ ALT: () => this.CONSUME(T.Match) }, { ALT: () => this.CONSUME(T.Unless) }]);
    const parts: Part<Expression>[] = [];
    this.AT_LEAST_ONE_SEP({
      SEP: T.Comma,
      ERR_MSG: "a node such as `p: P`, or an edge such as `p -- c`",
      DEF: () => {
        const head = this.SUBRULE(this.part);
        const details: Expression[] = [];
        this.OPTION(() => {
          this.CONSUME(T.OpenBrace);
          this.MANY_SEP({ SEP: T.Comma, DEF: () => details.push(this.SUBRULE(this.expression)) });
          this.CONSUME(T.CloseBrace);
        });
        parts.push({ ...head, details });
      },
    });
    return { kind: first.tokenType === T.Match ? "match" : "unless", parts, ...this.since(first) };
  });

  private readonly addClause = this.RULE("addClause", (): Clause => {
    const first = this.CONSUME(T.Add);
    const parts: Part<Assignment>[] = [];
    this.AT_LEAST_ONE_SEP({
      SEP: T.Comma,
      ERR_MSG: "a node such as `p: P`, or an edge such as `p -- c`",
      DEF: () => {
        const head = this.SUBRULE(this.part);
        const details: Assignment[] = [];
        this.OPTION(() => {
          this.CONSUME(T.OpenBrace);
          this.MANY_SEP({ SEP: T.Comma, DEF: () => details.push(this.SUBRULE(this.assignment)) });
          this.CONSUME(T.CloseBrace);
        });
        parts.push({ ...head, details });
      },
    });
    return { kind: "add", parts, ...this.since(first) };
  });

  private readonly part = this.RULE("part", (): Part<never> => {
    const start = this.LA(1);
    const label = this.OPTION({
      GATE: () => this.isNext(2, T.Colon),
      DEF: () => {
        const name = this.nameOf(this.CONSUME(T.Name));
        this.CONSUME(T.Colon);
        return name;
      },
    });
    const first = this.SUBRULE(this.path);
    let directed = false;
    const second = this.OPTION2(() => {
      const link = this.OR([{ ALT: () => this.CONSUME(T.Link) }, { ALT: () => this.CONSUME(T.Arrow) }]);
      directed = link.tokenType === T.Arrow;
      return this.SUBRULE2(this.path);
    });
    return { label, first, second, directed, details: [], ...this.since(start) };
  });

  private readonly whereClause = this.RULE("whereClause", (): Clause => {
    const first = this.CONSUME(T.Where);
    const conditions: Expression[] = [];
    this.AT_LEAST_ONE_SEP({
      SEP: T.Comma,
      ERR_MSG: "a condition",
      DEF: () => conditions.push(this.SUBRULE(this.expression)),
    });
    return { kind: "where", conditions, ...this.since(first) };
  });

  private readonly setClause = this.RULE("setClause", (): Clause => {
    const first = this.CONSUME(T.SetTo);
    const assignments: Assignment[] = [];
    this.AT_LEAST_ONE_SEP({ SEP: T.Comma, DEF: () => assignments.push(this.SUBRULE(this.assignment)) });
    return { kind: "set", assignments, ...this.since(first) };
  });

  private readonly bridgeClause = this.RULE("bridgeClause", (): Clause => {
    const first = this.CONSUME(T.Bridge);
    const paths = [this.SUBRULE(this.path)];
    this.CONSUME(T.Arrow);
    this.AT_LEAST_ONE_SEP({ SEP: T.Comma, DEF: () => paths.push(this.SUBRULE2(this.path)) });
    return { kind: "bridge", paths, ...this.since(first) };
  });

  private readonly wireClause = this.RULE("wireClause", (): Clause => {
    const first = this.CONSUME(T.Wire);
    const one = this.SUBRULE(this.path);
    this.CONSUME(T.Link);
    return { kind: "wire", paths: [one, this.SUBRULE2(this.path)], ...this.since(first) };
  });

  private readonly listClause = this.RULE("listClause", (): Clause => {
    const keywords = [T.Delete, T.Unset, T.Blackhole, T.At, T.Focus, T.Ban];
    const first = this.OR(keywords.map((keyword) => ({ ALT: () => this.CONSUME(keyword) })));
    const paths: Path[] = [];
    this.AT_LEAST_ONE_SEP({ SEP: T.Comma, DEF: () => paths.push(this.SUBRULE(this.path)) });
    return { kind: this.nameOf(first).text.toLowerCase() as ListClause, paths, ...this.since(first) };
  });
}
