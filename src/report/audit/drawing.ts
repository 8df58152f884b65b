import { NODE_TYPE } from "../../analysis/graph/vocabulary.js";
import type { PolicyState } from "../../analysis/state/policy-state.js";
import { NONE } from "../../compile/name-table.js";
import { type Element, Node } from "../../portgraph/elements.js";
import type { EventRecord } from "../../simulate/duty.js";
import { entry } from "../../source/multimap.js";
import type { Picture } from "../picture/picture.js";
import { pictureOf } from "../picture/picture-of.js";
import { readable } from "../picture/views/overview.js";
import { membersOf, type View, viewOf } from "../picture/views/view.js";
import type { Presence, Step } from "./data.js";
import type { Recorder } from "./recorder.js";
import type { Steps } from "./steps.js";

/** Up to this many nodes that take part in changes are kept out of stacks. */
const MOST_PINNED = 16;

/** The policy's picture, and which of its parts belong to an event or a moment. */
export class Drawing {
  /** Each distinct list of nodes that an event is joined to. */
  readonly marks: string[][] = [];
  private readonly markPlaces = new Map<string, number>();
  private readonly view: View;
  readonly picture: Picture;
  /** By a node's type and name, the id of what stands for it. */
  private readonly ids = new Map<string, string>();

  constructor(
    private readonly state: PolicyState,
    private readonly recorder: Recorder,
  ) {
    const { graph, turns } = recorder.evolution;
    const changing = new Set(
      [...turns.keys()].flatMap((each) => (each instanceof Node ? [each] : [each.from.node, each.to.node])),
    );
    this.view = readable({ ...viewOf(graph), pinned: changing.size <= MOST_PINNED ? changing : new Set() });
    this.picture = pictureOf(this.view);
    for (const { id, members } of this.picture.nodes) {
      for (const node of members.map((key) => graph.node(key) as Node))
        this.ids.set(`${node.type} ${node.get("ent")}`, id);
    }
  }

  /** Whether a stack hides the changes of its single members. */
  get foldsChanges(): boolean {
    const { turns } = this.recorder.evolution;
    const alone = new Set<Element>([...this.view.nodes, ...this.view.edges]);
    return [...turns.keys()].some((element) => !alone.has(element));
  }

  nodeOf(type: string, name: string | undefined): string | undefined {
    return name === undefined ? undefined : this.ids.get(`${type} ${name}`);
  }

  /** The place in `marks` of an event's subject, action, resource and schemes. */
  marksOf(event: EventRecord): number {
    const { state } = this;
    const entity = (kind: "principal" | "action" | "resource", text: string | undefined): string | undefined => {
      const id = text === undefined ? NONE : state.names(kind).locate(text);
      return id === NONE ? undefined : this.nodeOf(NODE_TYPE[kind], state.names(kind).name(id));
    };
    const schemes = this.recorder
      .schemesOf(event)
      .map((scheme) => this.nodeOf("G", state.policy.schemes[scheme]?.name));
    const ids = [
      entity("principal", event.subject),
      entity("action", event.action),
      entity("resource", event.resource),
      ...schemes,
    ].filter((id) => id !== undefined);
    return entry(this.markPlaces, ids.join(), () => this.marks.push(ids) - 1);
  }

  /** A stack is there while any of its members is. */
  presences(steps: Steps): Presence[] {
    const { view, picture } = this;
    const { turns } = this.recorder.evolution;
    const ids = [...picture.nodes, ...picture.edges].map(({ id }) => id);
    return [...view.nodes, ...view.edges].flatMap((element: Element, at): Presence[] => {
      const members = membersOf(view, element);
      if (!members.every((member) => turns.has(member))) return [];
      const lives = members.map((member) => (turns.get(member) ?? []).map((moment) => steps.of(moment)));
      return [[ids[at] as string, whileAny(lives)]];
    });
  }
}

function whileAny(lives: readonly (readonly Step[])[]): Step[] {
  const arrivals = new Map<Step, number>();
  for (const life of lives) {
    for (const [turn, step] of life.entries())
      arrivals.set(step, (arrivals.get(step) ?? 0) + (turn % 2 === 0 ? 1 : -1));
  }
  const turns: Step[] = [];
  let there = 0;
  for (const [step, more] of [...arrivals].sort(([a], [b]) => a - b)) {
    if (there > 0 !== there + more > 0) turns.push(step);
    there += more;
  }
  return turns;
}
