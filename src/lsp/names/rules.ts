// Where rules and strategies are defined and named.
import { standardSources } from "../../rewrite/scripts.js";
import type { Source } from "../../source/source.js";
import { nodesIn } from "../../syntax/nodes.js";
import type { Item, Name, Term } from "../../syntax/strategy/ast.js";
import { isStrategy, itemsOf, remembered, statementsOf } from "../workspace/parsed.js";
import type { Snapshot } from "../workspace/snapshot.js";
import type { Mention } from "./mention.js";

let standard: Source[] | undefined;

/** Where a file names rules and strategies. Built-in words are among them, and have no definition. */
export const rulesIn = remembered((source: Source): Mention[] => {
  const mention = ({ start, end, text }: Name, declares: boolean): Mention => {
    return { kind: "rule", source, start, end, text, declares };
  };
  if (!isStrategy(source)) {
    return statementsOf(source)
      .flatMap((statement) => (statement.kind === "on" ? statement.effects : []))
      .flatMap((effect) => (effect.kind === "run" ? [mention(effect.name, false)] : []));
  }
  return itemsOf(source)
    .flatMap((item) => (item.kind === "rule" ? [item] : (nodesIn(item) as (Item | Term)[])))
    .flatMap((node) => {
      if (node.kind === "rule" || node.kind === "strategy") return [mention(node.name, true)];
      return node.kind === "name" || node.kind === "named" ? [mention(node.name, false)] : [];
    });
});

/** The strategy files whose definitions a file can name, nearest first. */
export function scriptsInScope(snapshot: Snapshot, source: Source): Source[] {
  standard ??= standardSources();
  const wholes = isStrategy(source) ? [source] : snapshot.above([source]);
  return snapshot.below(wholes).filter(isStrategy).concat(standard);
}

export function isStandard(source: Source): boolean {
  return standard?.includes(source) ?? false;
}

export function ruleNamed(snapshot: Snapshot, from: Source, name: string): Mention | undefined {
  return scriptsInScope(snapshot, from)
    .flatMap(rulesIn)
    .find(({ declares, text }) => declares && text === name);
}
