// Makes the state follow what rules do to its graph, edge by edge, and stops at a graph that is no policy.

import { NONE } from "../../compile/name-table.js";
import type { EntityKind, Origin } from "../../compile/policy.js";
import type { ChangeFeed, NetChange } from "../../portgraph/change-feed.js";
import { type Cause, Edge, Node } from "../../portgraph/elements.js";
import type { Span } from "../../source/source.js";
import { applyFamilies } from "../state/families.js";
import { DeferredListener } from "./deferred-listener.js";
import { type Fact, factOf } from "./facts.js";
import type { PolicyGraph } from "./policy-graph.js";
import {
  changeFault,
  edgeFault,
  endsOf,
  illTyped,
  likeliestCause,
  nodeFault,
  nodeWords,
  onlyByText,
} from "./typing.js";
import { ENTITY_KIND, entityName, HISTORY_TYPES, principalAttribute } from "./vocabulary.js";

/** What an obligation asks and when, and how schemes nest, is settled by the policy's text. */
const FIXED_EDGES = new Set(["OPr", "OG", "GG", "NG"]);

export class FlowBack {
  /** While it is set, what is done to events and duties is checked too. */
  checksHistory = false;
  private readonly feed: ChangeFeed;

  constructor(private readonly view: PolicyGraph) {
    this.feed = view.graph.follow((_, type) => !view.mirroring && (this.checksHistory || !HISTORY_TYPES.has(type)));
  }

  /** `fallback` stands for a change that no rule made. Returns whether the policy's part had changed. */
  follow(event: number | undefined, fallback: Span): boolean {
    if (this.feed.isQuiet) return false;
    const changes = this.feed.take();
    new Batch(this.view, event, fallback).apply(changes);
    return changes.some(({ element }) => !HISTORY_TYPES.has(element.type));
  }
}

class Batch {
  private readonly facts: (readonly [Fact, Cause | undefined])[] = [];
  /** Edges to read anew once every node is known, `Pr` nodes likewise, and entities that may have lost their node. */
  private readonly edges = new Map<Edge, Cause | undefined>();
  private readonly requests = new Map<Node, Cause | undefined>();
  private readonly orphans: (readonly [EntityKind, number])[] = [];
  private readonly newcomers = new Map<Node, Cause | undefined>();

  constructor(
    private readonly view: PolicyGraph,
    private readonly event: number | undefined,
    private readonly fallback: Span,
  ) {}

  apply(changes: readonly NetChange[]): void {
    const { view } = this;
    // What was said is noted first, while the nodes still stand for what they stood for.
    for (const change of changes) this.noteOld(change);
    for (const [node, cause] of this.requests) for (const edge of node.edges("CPr")) this.reread(edge, cause);
    for (const change of changes)
      if (change.element instanceof Node && change.kind === "removed") this.release(change.element);
    for (const node of this.newcomers.keys()) this.release(node);
    const { listener } = view.state;
    const deferred = listener && new DeferredListener(view);
    view.state.listener = deferred;
    const categories = [...this.newcomers].flatMap(([node, cause]) => this.adopt(node, cause));
    for (const [edge, cause] of this.edges) this.checkEdge(edge, cause);
    for (const node of this.requests.keys()) this.placeRequest(node);
    for (const [edge, cause] of this.edges) this.noteNew(edge, cause);
    const steps = this.facts.map(([fact, cause]) => [fact(), this.origin(cause)] as const);
    for (const [step, origin] of steps) step(origin);
    for (const [kind, id] of this.orphans) if (!view.nodes[kind].has(id)) view.state.removeEntity(kind, id);
    view.state.listener = listener;
    deferred?.release();
    for (const category of categories) applyFamilies(view.state, category, this.event);
    for (const change of changes) this.followAttributes(change);
  }

  private noteOld(change: NetChange): void {
    const { element } = change;
    if (element instanceof Edge) this.noteOldEdge(element, change);
    else this.noteOldNode(element, change);
  }

  private noteOldEdge(edge: Edge, change: NetChange): void {
    const { cause } = change;
    const before = change.kind === "set" ? change : undefined;
    const type =
      change.kind === "removed" ? change.type : before?.attribute === "type" ? String(before.before) : edge.type;
    const attributes = new Map(change.kind === "removed" ? change.attributes : edge.attributes);
    if (before?.before !== undefined) attributes.set(before.attribute, before.before);
    else if (before) attributes.delete(before.attribute);
    if (change.kind !== "added") this.note(factOf(this.view, edge, type, attributes), cause);
    if (edge.alive) this.edges.set(edge, cause);
    if (attributes.get("aux") === true || (before && !["type", "aux", "ge"].includes(before.attribute))) return;
    const [owner] = endsOf(edge, type);
    if (type === "PrA" || type === "PrR") this.noteRequest(owner, cause);
    if (FIXED_EDGES.has(type) && owner.alive) this.check(onlyByText(`changed a \`${type}\` edge`), cause);
  }

  private noteOldNode(node: Node, change: NetChange): void {
    const { cause } = change;
    this.check(changeFault(node, change), cause);
    const isRenamed =
      change.kind === "set" && ["ent", "pattern"].includes(change.attribute) && ENTITY_KIND.has(node.type);
    if (change.kind === "added" || isRenamed) this.newcomers.set(node, cause);
    if (!isRenamed) return;
    for (const edge of node.edges()) this.reread(edge, cause);
    for (const edge of node.edges(`Pr${node.type}`)) {
      if (edge.get("aux") !== true) this.noteRequest(endsOf(edge, edge.type)[0], cause);
    }
  }

  private noteRequest(node: Node, cause: Cause | undefined): void {
    const [obligation] = node.neighbours("OPr");
    if (obligation) this.check(onlyByText(`changed the action or the resource of ${nodeWords(obligation)}`), cause);
    this.requests.set(node, cause);
  }

  private reread(edge: Edge, cause: Cause | undefined): void {
    this.note(factOf(this.view, edge, edge.type, edge.attributes), cause);
    this.edges.set(edge, cause);
  }

  private noteNew(edge: Edge, cause: Cause | undefined): void {
    const fact = factOf(this.view, edge, edge.type, edge.attributes);
    if (!fact && edge.type === "CPr" && edge.get("aux") !== true) {
      this.check(`${nodeWords(endsOf(edge, "CPr")[1])} needs one action and one resource`, cause);
    }
    this.note(fact, cause);
  }

  private release(node: Node): void {
    const { view } = this;
    const kind = ENTITY_KIND.get(node.type);
    const id = view.ids.get(node);
    if (node.type === "Pr") view.setRequest(node, undefined);
    if (!kind || id === undefined) return;
    view.ids.delete(node);
    view.nodes[kind].delete(id);
    this.orphans.push([kind, id]);
  }

  /** Gives a new or renamed node its entity. Returns it if it is a new category. */
  private adopt(node: Node, cause: Cause | undefined): number[] {
    const { view } = this;
    const { state } = view;
    this.check(nodeFault(node), cause);
    if (node.type === "Pr") this.requests.set(node, cause);
    const kind = ENTITY_KIND.get(node.type);
    if (!kind) return [];
    const named = entityName(node);
    const known = state.names(kind).find(named.text, named.pattern);
    if (view.nodes[kind].has(known)) this.check(`there are now two of ${nodeWords(node)}`, cause);
    const id = known === NONE ? state.names(kind).size : known;
    view.nodes[kind].set(id, node);
    view.ids.set(node, id);
    if (known !== NONE) {
      state.listener?.entityAdded(kind, id);
      return [];
    }
    const { span } = this.origin(cause);
    if (kind === "category") return [state.addCategory(named.text, span, this.event)];
    state.entity(kind, named, span, this.event);
    return [];
  }

  private placeRequest(node: Node): void {
    if (!node.alive || node.get("template") === true) return;
    const request = this.view.requestOf(node);
    this.view.setRequest(node, request);
    if (request) this.view.nameRequest(node);
  }

  private followAttributes(change: NetChange): void {
    const { element } = change;
    const principal = element instanceof Node && element.type === "P" ? this.view.ids.get(element) : undefined;
    if (principal === undefined) return;
    const { attributes } = this.view.state;
    const isNew = this.newcomers.has(element as Node);
    for (const key of change.kind === "set" && !isNew ? [change.attribute] : element.attributes.keys()) {
      const name = principalAttribute(key);
      if (name !== undefined) attributes.set(principal, name, element.get(key), this.origin(change.cause));
    }
  }

  private note(fact: Fact | undefined, cause: Cause | undefined): void {
    if (fact) this.facts.push([fact, cause]);
  }

  private origin(cause: Cause | undefined): Origin {
    return { span: cause?.span ?? this.fallback, event: this.event };
  }

  private checkEdge(edge: Edge, cause: Cause | undefined): void {
    const fault = edge.get("aux") === true ? undefined : edgeFault(edge);
    if (fault !== undefined) this.check(fault, likeliestCause([{ cause }, edge.from.node, edge.to.node]));
  }

  private check(fault: string | undefined, cause: Cause | undefined): void {
    if (fault !== undefined) throw illTyped(cause, this.event, fault);
  }
}
