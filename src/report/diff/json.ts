// A difference in full, for programs.
import { type Cause, causesOf } from "../../analysis/diff/causes.js";
import type { Shift } from "../../analysis/diff/compare.js";
import type { Difference, Party } from "../../analysis/diff/difference.js";
import { placeOf } from "../../source/source.js";
import { Fields, mapped, writeJsonObject } from "../json.js";
import type { Output } from "../output.js";
import { withExactNames } from "../starred-names.js";
import { LISTS } from "./wording.js";

export function writeJson(difference: Difference, _: unknown, output: Output): void {
  const { parties, changed, renames, starred } = difference;
  const report = (): Record<string, unknown> => ({
    ...relationsOf(parties.filter(({ newcomer }) => !newcomer)),
    changed: mapped(changed, ({ span, ...rule }) => ({ ...rule, ...placeOf(span) })),
    newcomers: new Fields(relationsOf(parties.filter(({ newcomer }) => newcomer))),
    renamed: renames,
    causes: mapped(causesOf(difference), plainCause),
  });
  writeJsonObject(output, withExactNames(report, starred));
}

function relationsOf(parties: readonly Party[]): Record<string, unknown> {
  const pair = (gained: readonly Shift[], lost: readonly Shift[]): Record<string, unknown> => ({
    gained: tuples(parties, gained),
    lost: tuples(parties, lost),
  });
  return {
    ...pair(LISTS.gained, LISTS.lost),
    denials: new Fields(pair(LISTS.denialsGained, LISTS.denialsLost)),
    obligations: new Fields(pair(LISTS.obligationsGained, LISTS.obligationsLost)),
  };
}

function* tuples(parties: readonly Party[], shifts: readonly Shift[]): Generator<readonly string[]> {
  for (const { name, changes } of parties) {
    for (const { item, outcome } of changes) if (shifts.includes(outcome.shift)) yield [name, ...item];
  }
}

function plainCause({ edit, edges, rows }: Cause): object {
  const names = (parties: readonly Party[], wanted: boolean): string[] =>
    parties.flatMap(({ name, newcomer }) => (newcomer === wanted ? name : []));
  return {
    change: edit,
    lines: edges.map(({ word }) => placeOf(word)),
    effects: rows.map(({ shift, parties, items }) => {
      const [before, after] = shift.split(">");
      const what = items[0]?.length === 1 ? { obligations: items.flat() } : { requests: items };
      return { before, after, principals: names(parties, false), newcomers: names(parties, true), ...what };
    }),
  };
}
