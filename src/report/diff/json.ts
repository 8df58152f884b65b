import { type Cause, causesOf } from "../../analysis/diff/causes.js";
import type { Shift } from "../../analysis/diff/cohorts.js";
import type { Change, Difference, Party } from "../../analysis/diff/difference.js";
import { placeOf } from "../../source/source.js";
import type { Output } from "../output.js";
import { LISTS } from "./wording.js";

/** One entry a line, so that no string has to hold them all. */
export function writeJson(difference: Difference, _: unknown, output: Output): void {
  const { parties, changed, renames } = difference;
  const list = (name: string, entries: Iterable<string>, indent: string, end: string = ","): void => {
    let separator = "";
    output.write(`${indent}"${name}": [`);
    for (const entry of entries) {
      output.write(`${separator}\n${indent}  ${entry}`);
      separator = ",";
    }
    output.write(`${separator && `\n${indent}`}]${end}\n`);
  };
  const relations = (who: readonly Party[], indent: string, end: string): void => {
    const pair = (name: string, gained: readonly Shift[], lost: readonly Shift[], last: string): void => {
      output.write(`${indent}"${name}": {\n`);
      list("gained", tuples(who, gained), `${indent}  `);
      list("lost", tuples(who, lost), `${indent}  `, "");
      output.write(`${indent}}${last}\n`);
    };
    list("gained", tuples(who, LISTS.gained), indent);
    list("lost", tuples(who, LISTS.lost), indent);
    pair("denials", LISTS.denialsGained, LISTS.denialsLost, ",");
    pair("obligations", LISTS.obligationsGained, LISTS.obligationsLost, end);
  };
  const json = (entries: readonly unknown[]): string[] => entries.map((entry) => JSON.stringify(entry));
  const principals = parties.filter(({ newcomer }) => !newcomer);
  const newcomers = parties.filter(({ newcomer }) => newcomer);

  output.write("{\n");
  relations(principals, "  ", ",");
  list("changed", json(changed.map(({ span, ...rule }) => ({ ...rule, ...placeOf(span) }))), "  ");
  output.write('  "newcomers": {\n');
  relations(newcomers, "    ", "");
  output.write("  },\n");
  list("renamed", json([...renames]), "  ");
  list("causes", json(causesOf(difference).map(plainCause)), "  ", "");
  output.write("}\n");
}

function* tuples(parties: readonly Party[], shifts: readonly Shift[]): Generator<string> {
  const endings = new Map<readonly Change[], string[]>();
  for (const { name, changes } of parties) {
    const own =
      endings.get(changes) ??
      changes.filter(({ outcome }) => shifts.includes(outcome.shift)).map(({ item }) => JSON.stringify(item).slice(1));
    endings.set(changes, own);
    const start = `[${JSON.stringify(name)},`;
    for (const ending of own) yield start + ending;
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
