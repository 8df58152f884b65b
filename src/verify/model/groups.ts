// The order among the actions of a model, or among its resources: groups, patterns, and names with parts.
import type { Entities } from "../../analysis/state/entities.js";
import { NONE } from "../../compile/name-table.js";
import { entry } from "../../source/multimap.js";
import { FALSE, type Formula, TRUE, UNKNOWN } from "../search/formula.js";
import type { Position } from "./flows.js";
import { isExact, namedBy, nameOf, shapeOf } from "./texts.js";
import type { Context } from "./variables.js";

/** Entities, each with how sure it is that it belongs. The first is under all the others that are sure. */
export type Ancestors = ReadonlyMap<number, Formula>;

export class Groups {
  readonly position: Position;
  private readonly entities: Entities;
  private readonly ancestors = new Map<string, Ancestors>();
  private readonly covering = new Map<string, Map<string, Formula>>();
  private readonly members = new Map<string, ReadonlyMap<string, Formula>>();

  constructor(
    private readonly context: Context,
    kind: "action" | "resource",
  ) {
    this.position = context.flows.kinds[kind];
    this.entities = context.state.entities(kind);
  }

  /** The listed names, and a pattern for the untouched strangers of each cell. */
  all(): string[] {
    const { texts } = this.context;
    return [...texts.listed(this.position), ...texts.patterns(this.position)];
  }

  /** A name, and all that may be under it, each with how sure that is. */
  under(top: string): ReadonlyMap<string, Formula> {
    return entry(this.members, top, () => {
      const found = new Map([[top, this.isMisspelt(top) ? UNKNOWN : TRUE]]);
      for (const name of this.isWide(top) ? this.all() : []) {
        this.context.budget.spend();
        const covers = name === top ? FALSE : this.compare(top, name);
        if (covers !== FALSE) found.set(name, covers);
      }
      return found;
    });
  }

  /** Whether what is said of `top` holds for a name. */
  covers(top: string, name: string): Formula {
    return entry(
      entry(this.covering, top, () => new Map()),
      name,
      () => this.compare(top, name),
    );
  }

  /** The entities of the start that are at or above a name. */
  above(name: string): Ancestors {
    return entry(this.ancestors, name, () => {
      const { texts } = this.context;
      const { names, order } = this.entities;
      const { text, pattern } = namedBy(name);
      const { prefix } = shapeOf(text);
      const closest = isExact(text) ? this.entities.region({ text, pattern }).own : names.closestPattern(prefix);
      const sure = this.isMisspelt(name) ? UNKNOWN : TRUE;
      const found = new Map(order.allAbove(closest === NONE ? [] : [closest]).map((each) => [each, sure]));
      const mayBeAbove = (id: number): boolean => this.fits(this.nameOf(id), name) !== FALSE;
      const unsure = texts.isVague(this.position, name) ? names.under(prefix).filter(mayBeAbove) : [];
      for (const each of order.allAbove([...unsure, ...this.byParts(name)]))
        if (!found.has(each)) found.set(each, UNKNOWN);
      return found;
    });
  }

  /** Whether `names kubernetes` makes a name one of parts. A stranger with parts is then like some name that is listed. */
  hasParts(name: string): boolean {
    return this.entities.names.parts?.isPlain(namedBy(name).text) === false;
  }

  idOf(name: string): number {
    const { text, pattern } = namedBy(name);
    return this.entities.names.find(text, pattern);
  }

  nameOf(id: number): string {
    return nameOf(this.entities.names.get(id));
  }

  private compare(top: string, name: string): Formula {
    const { formulas } = this.context;
    let covers = this.fits(top, name);
    for (const [id, sure] of this.above(name)) {
      if (covers !== TRUE) covers = formulas.or(covers, formulas.and(sure, this.fits(top, this.nameOf(id))));
    }
    return covers;
  }

  /** By their texts alone. */
  private fits(top: string, name: string): Formula {
    const { texts } = this.context;
    const [wide, { text, pattern }] = [namedBy(top), namedBy(name)];
    if (wide.pattern) return texts.starts(this.position, text, wide.text);
    if (pattern) return FALSE;
    return name === top && this.isMisspelt(name) ? UNKNOWN : texts.same(this.position, text, top);
  }

  /** Whether an event reads a name by its parts, and a statement does not: `pods/` is `pods` only to the first. */
  private isMisspelt(name: string): boolean {
    const { parts } = this.entities.names;
    if (!parts || !isExact(name) || namedBy(name).pattern || !this.hasParts(name)) return false;
    return parts.read(name) === undefined && parts.spelling.readRequest(name) !== undefined;
  }

  private isWide(name: string): boolean {
    const isGroup = (id: number): boolean =>
      this.entities.order.childrenOf(id).length > 0 && this.fits(name, this.nameOf(id)) !== FALSE;
    return namedBy(name).pattern || this.hasParts(name) || [...this.above(name).keys()].some(isGroup);
  }

  /** The entities that may decide for text because of its parts, however it is spelt. */
  private byParts(name: string): number[] {
    const { names } = this.entities;
    const { parts } = names;
    if (!parts || !this.hasParts(name) || namedBy(name).pattern) return [];
    if (isExact(name)) return [names.locate(name)].filter((id) => id !== NONE);
    const start = parts.readStart(shapeOf(name).prefix);
    if (!start) return names.ids().filter((id) => parts.partsOf(id));
    // The start need not be an entity, and then its overlaps with those that are, such as `get@prod`, are none either.
    return parts.overlaps(start).flatMap((overlap) => parts.closest(overlap) ?? []);
  }
}
