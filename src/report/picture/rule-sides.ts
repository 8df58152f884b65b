// Turns a rule into the pictures of its two sides.

import { MAIN } from "../../portgraph/elements.js";
import type { Value } from "../../portgraph/value.js";
import { textOf } from "../../source/source.js";
import type { AttributeValue, End, Formula, Pattern, Rule } from "../../syntax/strategy/script.js";
import type { Mark, Picture, PictureEdge, PictureNode } from "./picture.js";
import { strokeOf } from "./picture-of.js";
import { wrapped } from "./text.js";

/** The notes of a side hold what no caption can: conditions on edges or on several nodes, and what is set on edges. */
export interface RuleSides {
  readonly left: Picture;
  readonly right: Picture;
  /** The ports of the arrow node. */
  readonly arrow: readonly string[];
}

const DETAIL = 32;

export function ruleSides(rule: Rule): RuleSides {
  const present = patternSide(rule, rule.match, false);
  const sides = [present, ...rule.unless.map((pattern) => patternSide(rule, pattern, true))];
  const port = ({ slot, port }: Rule["blackholes"][number]): string => `${nameAt(rule, slot)}${port ? `.${port}` : ""}`;
  return {
    left: {
      nodes: sides.flatMap(({ nodes }) => nodes),
      edges: sides.flatMap(({ edges }) => edges),
      notes: sides.flatMap(({ notes }) => notes),
    },
    right: rightSide(rule, present),
    arrow: [
      ...rule.bridges.map(({ from, to }) => `bridge ${port(from)} → ${to.map(port).join(", ")}`),
      ...rule.wires.map((ends) => `wire ${ends.map(port).join(" -- ")}`),
      ...rule.blackholes.map((each) => `blackhole ${port(each)}`),
    ],
  };
}

function patternSide(rule: Rule, pattern: Pattern, absent: boolean): Picture {
  const { deleted } = rule;
  const marks = (slot: number): Mark[] =>
    absent ? ["absent"] : [...within(rule.at, slot, "position"), ...within(deleted, slot, "removed")];
  const about = (slot: number): Formula[] => pattern.conditions.filter((each) => soleSlot(each) === slot);
  const own = new Set([...pattern.nodes, ...pattern.edges].map(({ slot }) => slot));
  const texts = (formulas: readonly Formula[]): string[] => formulas.map(({ span }) => textOf(span));
  const prefix = absent ? "unless " : "";
  return {
    nodes: pattern.nodes.map(({ slot, name, type }) => node(slot, name, type ?? "_", texts(about(slot)), marks(slot))),
    edges: pattern.edges.map((each) => {
      const drawn = edge(`e${each.slot}`, each, equalities(about(each.slot)).set("type", each.type ?? ""));
      const stroke = each.directed && drawn.stroke === "plain" ? "directed" : drawn.stroke;
      return { ...drawn, stroke: absent ? "absent" : stroke, marks: within(deleted, each.slot, "removed") };
    }),
    notes: [
      ...pattern.edges.flatMap((each) => {
        const conditions = [...(each.type === undefined ? [] : [`type == "${each.type}"`]), ...texts(about(each.slot))];
        return conditions.length > 0
          ? [`${prefix}${linkText(rule, each)} { ${[...new Set(conditions)].join(", ")} }`]
          : [];
      }),
      ...texts(pattern.conditions.filter((each) => !own.has(soleSlot(each) ?? -1))).map(
        (text) => `${prefix || "where "}${text}`,
      ),
    ],
  };
}

function rightSide(rule: Rule, present: Picture): Picture {
  const { match, newNodes, newEdges, updates, deleted } = rule;
  const after = (slot: number): Mark[] => [
    ...within(rule.focus, slot, "position"),
    ...within(rule.ban, slot, "banned"),
  ];
  const assigned = ({
    attribute,
    value,
  }: Pick<AttributeValue, "attribute"> & { value: Formula | undefined }): string =>
    value ? `${attribute} = ${textOf(value.span)}` : `unset ${attribute}`;
  const updatesOf = (slot: number): string[] =>
    updates.filter((each) => each.slot === slot).map((each) => (each.port ? `${each.port}.` : "") + assigned(each));
  const isKept = (slot: number): boolean => !deleted.includes(slot);
  const keptEdges = match.edges.filter(({ slot, from, to }) => [slot, from.slot, to.slot].every(isKept));
  return {
    nodes: [
      ...match.nodes
        .filter(({ slot }) => isKept(slot))
        .map(({ slot, name, type }) => node(slot, name, type ?? "_", updatesOf(slot), after(slot))),
      ...newNodes.map(({ slot, name, type, settings }) =>
        node(slot, name, type, settings.map(assigned), [...after(slot), "added"]),
      ),
    ],
    edges: [
      ...present.edges.filter(({ id }) => keptEdges.some(({ slot }) => id === `e${slot}`)),
      ...newEdges.map((each, i) => ({ ...edge(`new${i}`, each, literals(each.settings)), marks: ["added" as const] })),
    ],
    notes: [
      ...keptEdges.map((each) => [each, updatesOf(each.slot)] as const),
      ...newEdges.map((each) => [each, each.settings.map(assigned)] as const),
    ].flatMap(([each, settings]) =>
      settings.length > 0 ? [`${linkText(rule, each)} { ${settings.join(", ")} }`] : [],
    ),
  };
}

function within(slots: readonly number[] | undefined, slot: number, mark: Mark): Mark[] {
  return slots?.includes(slot) ? [mark] : [];
}

function nameAt({ match, unless, newNodes }: Rule, slot: number): string | undefined {
  const nodes = [...match.nodes, ...newNodes, ...unless.flatMap((pattern) => pattern.nodes)];
  return nodes.find((each) => each.slot === slot)?.name;
}

function linkText(rule: Rule, { name, from, to }: { name?: string; from: End; to: End }): string {
  const end = ({ slot, port }: End): string => `${nameAt(rule, slot)}${port === MAIN ? "" : `.${port}`}`;
  return `${name ? `${name}: ` : ""}${end(from)} -- ${end(to)}`;
}

function node(slot: number, name: string, type: string, lines: readonly string[], marks: readonly Mark[]): PictureNode {
  const detail = lines.flatMap((line) => wrapped(line.replace(/\s+/g, " "), 3, DETAIL));
  return {
    id: `n${slot}`,
    type,
    label: wrapped(name, 2),
    detail,
    tooltip: `${name}: ${type}`,
    tone: "plain",
    members: [],
    marks,
  };
}

function edge(id: string, { from, to }: { from: End; to: End }, attributes: ReadonlyMap<string, Value>): PictureEdge {
  const type = String(attributes.get("type") ?? "");
  return {
    id,
    type,
    from: { node: `n${from.slot}`, port: from.port },
    to: { node: `n${to.slot}`, port: to.port },
    stroke: strokeOf({ type, get: (name) => attributes.get(name) }),
    tooltip: type || "edge",
    members: [],
  };
}

/** The one node or edge that a formula is about, if there is only one. */
function soleSlot(formula: Formula): number | undefined {
  const slots = new Set<number>();
  const parts = [formula];
  for (const part of parts) {
    if ("slot" in part) slots.add(part.slot);
    if ("operands" in part) for (const operand of part.operands) parts.push(operand);
  }
  return slots.size === 1 ? [...slots][0] : undefined;
}

function literals(settings: readonly AttributeValue[]): Map<string, Value> {
  return new Map(
    settings.flatMap(({ attribute, value }) => (value.kind === "literal" ? [[attribute, value.value]] : [])),
  );
}

function equalities(conditions: readonly Formula[]): Map<string, Value> {
  return literals(
    conditions.flatMap((each) => {
      if (each.kind !== "compare" || each.operator !== "==") return [];
      const [left, value] = each.operands;
      return left.kind === "attribute" ? [{ attribute: left.name, value }] : [];
    }),
  );
}
