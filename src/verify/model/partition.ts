// Cuts the endless texts that can stand at each position into finitely many that the policy tells apart: the *names*
// that it gives, and *cells* of strangers, such as all other text under `record/`.
//
// Both are carried through each template with one hole, until nothing is new. So if `record/7` is a name, `7` is one in
// the hole of `record/${id}`, and then `owner-of/7` is one too. Such a template is *exact*: it turns names into names,
// and a cell into one cell. Any other is *loose*, and what it makes of a stranger is not known.
import type { Form } from "../../compile/form.js";
import { entry } from "../../source/multimap.js";
import type { Budget } from "../search/budget.js";
import type { Flows, Position, Template } from "./flows.js";

/** All text with this start and this end, and something between. */
export interface Shape {
  readonly prefix: string;
  readonly suffix: string;
}

/** The strangers of one shape at a position, but for those of a narrower shape. Exact templates link it to others. */
export type Cell = readonly (readonly [Part, Shape])[];

/** A name or a pattern to add at a position. */
export interface Addition {
  readonly position: Position;
  readonly text: string;
  readonly pattern: boolean;
}

/** What is told apart at some positions that are joined. */
export class Part {
  readonly names = new Set<string>();
  readonly shapes = new Map<string, Shape>([[keyOf(ANY), ANY]]);
  readonly thresholds: number[] = [];
  isAnonymous = true;
  /** The exact templates that have it as their whole, and as their hole. */
  readonly downward: Link[] = [];
  readonly upward: Link[] = [];

  hasPrefix(prefix: string): boolean {
    return this.shapes.has(keyOf({ prefix, suffix: "" }));
  }

  /** Whether text of a shape is in that shape's cell. */
  isStranger(text: string, shape: Shape): boolean {
    const isNarrower = (other: Shape): boolean => other !== shape && inside(other, shape) !== undefined;
    return (
      !this.names.has(text) && ![...this.shapes.values()].some((other) => isNarrower(other) && within(text, other))
    );
  }
}

/** The exact templates of one shape between two parts. */
interface Link extends Shape {
  readonly outer: Part;
  readonly hole: Part;
  readonly templates: Template[];
}

/** A name or a shape that has come to a part, and the links through which it grew on the way. */
type Arrival = readonly [part: Part, item: string | Shape, grownBy: readonly Link[]];

const ANY: Shape = { prefix: "", suffix: "" };

export class Partition {
  readonly cells: Cell[] = [];
  private readonly parts = new Map<Position, Part>();
  private readonly loose = new Set<Form>();

  constructor(
    readonly flows: Flows,
    readonly additions: readonly Addition[],
    private readonly budget: Budget,
  ) {
    for (const { form } of flows.templates.values()) if (form.slots.length > 1 || form.pattern) this.loose.add(form);
    for (let fault = this.spread(); fault; fault = this.spread()) {
      for (const { form } of fault.templates) this.loose.add(form);
    }
    this.findCells();
  }

  at(position: Position): Part {
    return entry(this.parts, position.root, () => new Part());
  }

  hasText(pattern: RegExp): boolean {
    const texts = ({ names, shapes }: Part): string[] => [...names, ...shapes.keys()];
    return [...this.parts.values()].flatMap(texts).some((text) => pattern.test(text));
  }

  get hasLooseTemplates(): boolean {
    return this.loose.size > 0;
  }

  isLoose(form: Form): boolean {
    return this.loose.has(form);
  }

  /** Works the parts out afresh. Returns a link that cannot be exact, if it meets one. */
  private spread(): Link | undefined {
    this.parts.clear();
    const arrivals = [...this.given(), ...this.linked()];
    const suffixed: Arrival[] = [];
    const makesPatterns = [...this.loose].some(({ pattern }) => pattern);
    for (const arrival of arrivals) {
      const [part, item, grownBy] = arrival;
      if (typeof item === "string" ? part.names.has(item) : part.shapes.has(keyOf(item))) continue;
      if (typeof item === "string") part.names.add(item);
      else part.shapes.set(keyOf(item), item);
      if (typeof item !== "string" && item.suffix !== "") suffixed.push(arrival);
      // A template may make this prefix a pattern, which covers the bare prefix too.
      else if (typeof item !== "string" && makesPatterns) arrivals.push([part, item.prefix, grownBy]);
      // What goes round through a link once would do so without end.
      const last = grownBy.at(-1);
      if (last && grownBy.indexOf(last) < grownBy.length - 1) return last;
      this.budget.spend(1 + part.downward.length + part.upward.length);
      for (const link of part.downward) {
        const inner = typeof item === "string" ? within(item, link) : inside(item, link);
        const undoes = last?.prefix === link.prefix && last.suffix === link.suffix;
        if (inner) arrivals.push([link.hole, inner, undoes ? grownBy.slice(0, -1) : grownBy]);
      }
      for (const link of part.upward) arrivals.push([link.outer, around(item, link), [...grownBy, link]]);
    }
    // Shapes that overlap in part, as `a${x}` and `${x}b` do, leave a stranger in no one cell.
    for (const [part, shape, grownBy] of suffixed) {
      const overlaps = [...part.shapes.values()].some((other) => overlap(shape as Shape, other));
      if (overlaps) return grownBy.find(({ suffix }) => suffix !== "") ?? this.linkWithSuffix();
    }
    return undefined;
  }

  private linkWithSuffix(): Link | undefined {
    return [...this.parts.values()].flatMap(({ upward }) => upward).find(({ suffix }) => suffix !== "");
  }

  private given(): Arrival[] {
    const arrivals: Arrival[] = [];
    const add = (position: Position, text: string, pattern: boolean): void => {
      arrivals.push([this.at(position), text, []]);
      if (pattern) arrivals.push([this.at(position), { prefix: text, suffix: "" }, []]);
    };
    for (const position of this.flows.positions) {
      const part = this.at(position);
      part.isAnonymous &&= position.isAnonymous;
      part.thresholds.push(...position.thresholds);
      for (const name of position.names) add(position, name, false);
    }
    // A pattern covers its bare prefix too. That comes late, since it makes a poor example.
    for (const [root, { thresholds }] of this.parts) for (const text of samples(thresholds)) add(root, text, false);
    for (const position of this.flows.positions) for (const prefix of position.prefixes) add(position, prefix, true);
    for (const { form, outer } of this.flows.templates.values()) {
      if (this.loose.has(form)) add(outer, form.literals[0] as string, true);
    }
    for (const { position, text, pattern } of this.additions) add(position, text, pattern);
    return arrivals;
  }

  private linked(): Arrival[] {
    const arrivals: Arrival[] = [];
    for (const template of this.flows.templates.values()) {
      if (this.loose.has(template.form)) continue;
      const [prefix, suffix] = template.form.literals as [string, string];
      const [outer, hole] = [this.at(template.outer), this.at(template.holes[0] as Position)];
      const same = hole.upward.find((link) => link.outer === outer && link.prefix === prefix && link.suffix === suffix);
      if (same?.templates.push(template)) continue;
      const link = { prefix, suffix, outer, hole, templates: [template] };
      outer.downward.push(link);
      hole.upward.push(link);
      arrivals.push([outer, { prefix, suffix }, [link]]);
    }
    return arrivals;
  }

  private findCells(): void {
    const placed = new Map<Part, Set<Shape>>();
    const place = (cell: [Part, Shape][], part: Part, like: Shape | undefined): void => {
      const shape = like && part.shapes.get(keyOf(like));
      const known = entry(placed, part, () => new Set());
      if (shape && !known.has(shape)) cell.push([part, shape]);
      if (shape) known.add(shape);
    };
    for (const first of this.parts.values()) {
      for (const start of first.shapes.values()) {
        const cell: [Part, Shape][] = [];
        place(cell, first, start);
        for (const [part, shape] of cell) {
          for (const link of part.downward) place(cell, link.hole, inside(shape, link));
          for (const link of part.upward) place(cell, link.outer, around(shape, link));
        }
        if (cell.length > 0) this.cells.push(cell);
      }
    }
  }
}

function keyOf({ prefix, suffix }: Shape): string {
  return `${prefix.length} ${prefix}${suffix}`;
}

/** What text has between the two ends of a shape, if it has the shape. */
function within(text: string, { prefix, suffix }: Shape): string | undefined {
  const fits = text.length > prefix.length + suffix.length && text.startsWith(prefix) && text.endsWith(suffix);
  return fits ? text.slice(prefix.length, text.length - suffix.length) : undefined;
}

/** The same for a shape that is no wider than the other. */
function inside(shape: Shape, { prefix, suffix }: Shape): Shape | undefined {
  if (!shape.prefix.startsWith(prefix) || !shape.suffix.endsWith(suffix)) return undefined;
  return {
    prefix: shape.prefix.slice(prefix.length),
    suffix: shape.suffix.slice(0, shape.suffix.length - suffix.length),
  };
}

export function around<Item extends string | Shape>(item: Item, { prefix, suffix }: Shape): Item {
  if (typeof item === "string") return `${prefix}${item}${suffix}` as Item;
  return { prefix: prefix + item.prefix, suffix: item.suffix + suffix } as Item;
}

/** Whether some text may have both shapes. */
export function agree(a: Shape, b: Shape): boolean {
  const starts = a.prefix.startsWith(b.prefix) || b.prefix.startsWith(a.prefix);
  return starts && (a.suffix.endsWith(b.suffix) || b.suffix.endsWith(a.suffix));
}

function overlap(a: Shape, b: Shape): boolean {
  return agree(a, b) && !inside(a, b) && !inside(b, a);
}

/** Each threshold, and a number in each gap that they leave. */
function samples(thresholds: readonly number[]): string[] {
  const sorted = [...new Set(thresholds)].sort((a, b) => a - b);
  const numbers = sorted.flatMap((number, at) => {
    const next = sorted[at + 1] ?? Infinity;
    return [number, number + 1 < next ? number + 1 : (number + next) / 2];
  });
  return (sorted.length > 0 ? [...numbers, (sorted[0] as number) - 1] : []).map(String);
}
