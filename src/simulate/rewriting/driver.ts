// Tracks duties by rewriting: it puts each event in the graph, runs the strategy, and reads the `D` nodes.

import type { FlowBack } from "../../analysis/graph/flow-back.js";
import type { PolicyGraph } from "../../analysis/graph/policy-graph.js";
import { illTyped, likeliestCause } from "../../analysis/graph/typing.js";
import type { Node } from "../../portgraph/elements.js";
import type { Session, UpdateFunction } from "../../rewrite/session.js";
import { CbacoError } from "../../source/error.js";
import type { Strategy } from "../../syntax/strategy/script.js";
import type { RunContext, Tracker } from "../engine.js";
import type { Occurrence } from "../occurrence.js";
import { ActionEdges } from "./action-edges.js";
import { type DutyKeys, DutyNodes } from "./duty-nodes.js";
import { EventNodes } from "./event-nodes.js";
import { MemberEdges } from "./member-edges.js";
import { SchemeEdges } from "./scheme-edges.js";
import { TemporaryEdges } from "./temporary-edges.js";

export interface DriverOptions {
  readonly view: PolicyGraph;
  readonly flowBack: FlowBack;
  readonly strategy: Strategy;
  readonly isStandard: boolean;
  /** Someone may look at events and settled duties, so they stay in the graph. */
  readonly keepsHistory: boolean;
  /** If the graph was restored with its events and duties. */
  readonly dutyKeys?: DutyKeys;
  /** Makes the one session of the graph. */
  session(updates: ReadonlyMap<string, UpdateFunction>): Session;
}

export class Driver implements Tracker {
  readonly session: Session;
  private readonly view: PolicyGraph;
  private readonly temporary: TemporaryEdges;
  private readonly events: EventNodes;
  private readonly actionEdges: ActionEdges;
  private readonly schemeEdges: SchemeEdges;
  /** Whether some obligation has a `where`. */
  private readonly hasConditions: boolean;
  private readonly members: MemberEdges;
  readonly duties: DutyNodes;
  /** Of the run in progress: its event, the reactions that it has yet to run, and whether the event was seen as `now`. */
  private event: number | undefined = undefined;
  private reactions: (() => void) | undefined = undefined;
  private wasNow = false;
  private time = Number.NEGATIVE_INFINITY;
  /** The strategy went back on a change that the state had followed. */
  private undone = false;

  constructor(
    private readonly context: RunContext,
    private readonly options: DriverOptions,
  ) {
    const { view, keepsHistory } = options;
    const temporary = new TemporaryEdges(view.graph);
    this.view = view;
    this.temporary = temporary;
    this.events = new EventNodes(view, temporary, keepsHistory);
    this.actionEdges = new ActionEdges(view, temporary);
    this.duties = new DutyNodes(view, context.duties, this.actionEdges, keepsHistory);
    this.members = new MemberEdges(view, temporary, context.duties, this.duties);
    this.schemeEdges = new SchemeEdges(context, view, temporary, this.duties);
    this.hasConditions = view.state.policy.obligations.some(({ where }) => where);
    view.mirror(() => {
      this.events.resume(context.store.progress.time);
      this.duties.resume(options.dutyKeys ?? []);
    });
    this.session = options.session(
      new Map([
        ["members", () => this.drawMembers()],
        ["react", () => this.react()],
      ]),
    );
    this.session.survey(options.strategy);
  }

  start(): void {
    if (this.members.standing.length > 0) this.runWithoutEvent();
  }

  step(occurrence: Occurrence, react: (() => void) | undefined): boolean {
    const { number, time } = occurrence.event;
    const node = this.view.mirror(() => this.add(occurrence));
    this.event = number;
    this.time = time;
    this.reactions = react;
    this.wasNow = false;
    this.run();
    const processed = this.wasNow || node.get("now") === true;
    if (processed && this.reactions) {
      this.context.warnings.add(this.options.strategy.span, "reactions", number, () => ({
        message: "the strategy did not run the policy's reactions to an event",
        hint: '`update("react")` runs them',
      }));
    }
    return processed;
  }

  advance(time: number, react?: () => void): void {
    const { view } = this;
    const { last } = this.events;
    this.time = time;
    const moves = last?.alive === true && last.get("time") !== time;
    if (moves) view.mirror(() => view.graph.set(last, "clock", time));
    if (this.runWithoutEvent(react) || !moves) return;
    this.context.warnings.add(this.options.strategy.span, "clock", Number(last.get("number") ?? 0), () => ({
      message: "the strategy failed when only the clock had moved, so no deadline was judged after the event",
      hint: "there is no new event in that run: write `try(…)` around what needs one",
    }));
  }

  private add(occurrence: Occurrence): Node {
    const node = this.events.add(occurrence);
    this.actionEdges.draw(node, occurrence);
    if (this.hasConditions) this.drawMeets(node, occurrence);
    this.members.expect(this.schemeEdges.draw(node, occurrence));
    return node;
  }

  /** A rule cannot evaluate an obligation's `where`, so an edge leads to each such duty that the event does. */
  private drawMeets(node: Node, occurrence: Occurrence): void {
    for (const duty of this.context.duties.fulfilledBy(occurrence)) {
      const target = duty.obligation.where && this.duties.find(duty);
      if (target) this.temporary.draw("meets", node, target, new Map());
    }
  }

  private runWithoutEvent(react?: () => void): boolean {
    this.event = undefined;
    this.reactions = react;
    this.members.expect([]);
    return this.run();
  }

  private run(): boolean {
    const succeeded = this.derive();
    this.follow();
    this.members.noteJoiners();
    if (this.options.keepsHistory) this.checkNow();
    this.view.mirror(() => {
      this.temporary.clear();
      this.duties.read(this.event, this.time);
    });
    return succeeded;
  }

  private derive(): boolean {
    const { strategy, isStandard } = this.options;
    try {
      return isStandard ? this.session.perform(strategy) : this.session.run(strategy);
    } catch (error) {
      if (!(error instanceof CbacoError) || this.event === undefined || /at event \d/.test(error.message)) throw error;
      throw new CbacoError(`${error.message} (at event ${this.event})`, error);
    }
  }

  private drawMembers(): void {
    this.follow();
    this.members.draw();
  }

  private react(): void {
    const { reactions } = this;
    this.wasNow ||= this.events.last?.get("now") === true;
    if (!reactions) return;
    this.reactions = undefined;
    this.follow();
    this.forbidUndo();
    // Sanctions follow from the duties that this run has violated so far.
    if (this.view.state.policy.sanctions.length > 0) this.view.mirror(() => this.duties.read(this.event, this.time));
    this.members.withoutEdges(reactions);
  }

  /** Lets the state follow what the strategy's own rules did to the policy. */
  private follow(): void {
    const { flowBack, strategy } = this.options;
    if (this.undone) {
      const when = this.event === undefined ? "" : `, at event ${this.event}`;
      throw new CbacoError(`the strategy undid a change to the policy that had taken effect${when}`, {
        span: strategy.span,
        hint: '`update("react")` and `update("members")` make changes final: they must not be in a test, nor be followed by anything that fails',
      });
    }
    if (!flowBack.follow(this.event, strategy.span)) return;
    this.forbidUndo();
    if (this.event !== undefined) this.context.changed(strategy.span, () => "run the strategy");
  }

  private forbidUndo(): void {
    this.view.graph.onRollback(() => {
      this.undone = true;
    });
  }

  private checkNow(): void {
    const current = this.view.graph.find("E", "now", true);
    if (current.length < 2) return;
    throw illTyped(likeliestCause(current), this.event, `${current.length} events are \`now\`, and only one may be`);
  }
}
