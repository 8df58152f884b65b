import { type BaseParser, type ILookaheadStrategy, type IOrAlt, LLkLookaheadStrategy } from "chevrotain";

type Choice = (this: BaseParser, alternatives?: IOrAlt<unknown>[]) => number | undefined;
type Test = (this: BaseParser) => boolean;
type Options<Method extends "buildLookaheadForAlternation" | "buildLookaheadForOptional"> = Parameters<
  ILookaheadStrategy[Method]
>[0];

/** Works out each of the grammar's decisions when it is first met: a short run meets few of them. */
export class LazyLookahead extends LLkLookaheadStrategy {
  override buildLookaheadForAlternation(options: Options<"buildLookaheadForAlternation">): Choice {
    const build = (): Choice => super.buildLookaheadForAlternation(options);
    let choose: Choice | undefined;
    return function (alternatives) {
      choose ??= build();
      return choose.call(this, alternatives);
    };
  }

  override buildLookaheadForOptional(options: Options<"buildLookaheadForOptional">): Test {
    const build = (): Test => super.buildLookaheadForOptional(options);
    let test: Test | undefined;
    return function () {
      test ??= build();
      return test.call(this);
    };
  }
}
