import type { FlowBack } from "../../analysis/graph/flow-back.js";
import type { PolicyGraph } from "../../analysis/graph/policy-graph.js";
import { illTyped, likeliestCause } from "../../analysis/graph/typing.js";
import type { Node } from "../../portgraph/elements.js";
import type { Session, UpdateFunction } from "../../rewrite/session.js";
import { CbacoError } from "../../source/error.js";
import type { Strategy } from "../../syntax/strategy/script.js";
import type { RunContext, Tracker } from "../engine.js";
import type { Occurrence } from "../occurrence.js";
import { Bindings } from "./bindings.js";
import { Deeds } from "./deeds.js";
import { DutyNodes } from "./duty-nodes.js";
import { EventNodes } from "./event-nodes.js";
import { Members } from "./members.js";
import { Scaffold } from "./scaffold.js";

export interface Setting {
  readonly view: PolicyGraph;
  readonly flowBack: FlowBack;
  readonly strategy: Strategy;
  readonly isStandard: boolean;
  /** Someone may look at events and settled duties, so they stay in the graph. */
  readonly keepsHistory: boolean;
  /** Makes the one session of the graph. */
  session(updates: ReadonlyMap<string, UpdateFunction>): Session;
}

/** Tracks duties by rewriting: it puts each event in the graph, runs the strategy, and reads the `D` nodes. */
export class Driver implements Tracker {
  readonly session: Session;
  private readonly view: PolicyGraph;
  private readonly scaffold: Scaffold;
  private readonly events: EventNodes;
  private readonly deeds: Deeds;
  private readonly bindings: Bindings;
  private readonly members: Members;
  private readonly duties: DutyNodes;
  /** Of the run in progress: its event, the reactions that it has yet to run, and whether the event was seen as `now`. */
  private event: number | undefined = undefined;
  private reactions: (() => void) | undefined = undefined;
  private wasNow = false;
  private time = Number.NEGATIVE_INFINITY;
  /** The strategy went back on a change that the state had followed. */
  private undone = false;

  constructor(
    private readonly context: RunContext,
    private readonly setting: Setting,
  ) {
    const { view, keepsHistory } = setting;
    const scaffold = new Scaffold(view.graph);
    this.view = view;
    this.scaffold = scaffold;
    this.events = new EventNodes(view, scaffold, keepsHistory);
    this.deeds = new Deeds(view, scaffold);
    this.bindings = new Bindings(view, scaffold, context.clock);
    this.members = new Members(view, scaffold);
    this.duties = new DutyNodes(view, context.duties, this.deeds, keepsHistory);
    this.session = setting.session(
      new Map([
        ["members", () => this.drawMembers()],
        ["react", () => this.react()],
      ]),
    );
    this.session.survey(setting.strategy);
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
      this.context.warnings.add(this.setting.strategy.span, "reactions", number, () => ({
        message: "the strategy did not run the policy's reactions to an event",
        hint: '`update("react")` runs them',
      }));
    }
    return processed;
  }

  advance(time: number): void {
    const { view } = this;
    const { last } = this.events;
    this.time = time;
    const moves = last?.alive === true && last.get("time") !== time;
    if (moves) view.mirror(() => view.graph.set(last, "clock", time));
    if (this.runWithoutEvent() || !moves) return;
    this.context.warnings.add(this.setting.strategy.span, "clock", Number(last.get("number")), () => ({
      message: "the strategy failed when only the clock had moved, so no deadline was judged after the event",
      hint: "there is no new event in that run: write `try(…)` around what needs one",
    }));
  }

  private add(occurrence: Occurrence): Node {
    const node = this.events.add(occurrence);
    this.deeds.draw(node, occurrence);
    this.members.expect(this.bindings.draw(node, occurrence));
    return node;
  }

  private runWithoutEvent(): boolean {
    this.event = undefined;
    this.reactions = undefined;
    this.members.expect([]);
    return this.run();
  }

  private run(): boolean {
    const succeeded = this.derive();
    this.follow();
    this.members.noteJoiners();
    if (this.setting.keepsHistory) this.checkNow();
    this.view.mirror(() => {
      this.scaffold.clear();
      this.duties.read(this.event, this.time);
      this.events.prune();
    });
    return succeeded;
  }

  private derive(): boolean {
    const { strategy, isStandard } = this.setting;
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
    this.members.aside(reactions);
  }

  /** Lets the state follow what the strategy's own rules did to the policy. */
  private follow(): void {
    const { flowBack, strategy } = this.setting;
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
