// Plays one test's events through a simulation, and judges its expectations.
import { counterexample } from "../../analysis/claims.js";
import type { Reason } from "../../analysis/reasons.js";
import { namesInClaim } from "../../compile/claim-names.js";
import { judgesAccess } from "../../compile/judges-access.js";
import type { EntityKind, Never, Obligation, Policy } from "../../compile/policy.js";
import { namesInEvent } from "../../compile/tests/unknown-names.js";
import { formatTime } from "../../history/time.js";
import type { Related } from "../../source/diagnostic.js";
import { CbacoError } from "../../source/error.js";
import type { HistoryEvent } from "../../source/event.js";
import { OutOfMemory } from "../../source/memory.js";
import { append } from "../../source/multimap.js";
import { textOf } from "../../source/source.js";
import { quoted } from "../../source/wording.js";
import type {
  AtLine,
  ExpectBreachLine,
  ExpectClaimLine,
  ExpectDutyLine,
  Name,
  TestStatement,
} from "../../syntax/policy/ast.js";
import type { EngineMaker } from "../engine.js";
import type { Occurrence } from "../occurrence.js";
import { Triggers } from "../reactions/firing.js";
import type { SharedState } from "../shared-state.js";
import { Simulation } from "../simulation.js";
import { breachFailure } from "./breach-expectation.js";
import type { Coverage } from "./coverage.js";
import { dutyFailure } from "./duty-expectation.js";
import type { Remark, TestResult } from "./result.js";
import { misspeltSubjects, neverKnown } from "./strangers.js";
import { Timeline } from "./timeline.js";

/** What tests run on. */
export interface TestSetup {
  readonly policy: Policy;
  readonly engine: EngineMaker;
  readonly coverage: Coverage | undefined;
  /** Whether the policy has a period in words or in a calendar. */
  readonly needsDates: boolean;
  readonly shared?: SharedState;
}

const MOST_REASONS = 12;
const BY_HINT = 'give a date if the test starts with one, and otherwise a duration from the start, as in `"48h"`';

/** Runs a test from the policy as written. It goes on after a failed expectation, so that one run shows them all. */
export function runTest(test: TestStatement, setup: TestSetup): TestResult {
  const failures: Remark[] = [];
  try {
    return { test, failures, warnings: new TestRun(test, setup, failures).run() };
  } catch (error) {
    if (!(error instanceof CbacoError) || error instanceof OutOfMemory) throw error;
    failures.push({ message: error.message, span: error.span ?? test.name, hint: error.hint });
    return { test, failures, warnings: [] };
  }
}

class TestRun {
  private readonly timeline: Timeline;
  private readonly simulation: Simulation;
  private readonly triggers: Triggers;
  private readonly events: AtLine[] = [];
  private readonly instances = new Map<number, AtLine[]>();
  /** Names that the compiler let pass, since an event might yet make them. */
  private readonly awaited: (readonly [EntityKind, Name])[] = [];

  constructor(
    private readonly test: TestStatement,
    private readonly setup: TestSetup,
    private readonly failures: Remark[],
  ) {
    this.timeline = new Timeline(test, setup.needsDates);
    this.triggers = new Triggers(setup.policy);
    const observe = (occurrence: Occurrence): void => this.observe(occurrence);
    this.simulation = new Simulation(setup.policy, {
      clock: this.timeline.clock,
      engine: setup.engine,
      shared: setup.shared,
      keeps: "all",
      observe,
    });
  }

  /** Gives the warnings. */
  run(): Remark[] {
    const { test, simulation } = this;
    for (const line of test.lines) {
      if (line.kind === "at") this.play(line);
      else if (line.kind === "expect") this.expectClaim(line);
      else if (line.kind === "expect-duty") this.expectDuty(line);
      else this.expectBreach(line);
    }
    if (test.lines.every(({ kind }) => kind === "at")) {
      this.failures.push({ message: "this test expects nothing", span: test.name, hint: "add an `expect` line" });
    }
    for (const slip of misspeltSubjects(simulation.state, this.events)) this.failures.push(slip);
    this.setup.coverage?.sanctions(this.setup.policy, simulation.duties.totals);
    const { assertions, conflicts } = simulation.records;
    return [
      ...assertions.map(({ event, time, message, span, reasons }) => ({
        message: `an assertion fails ${event !== undefined ? `at event ${event}` : time === undefined ? "before any event" : "as time passes"}: ${message}`,
        span,
        related: relatedTo(reasons),
      })),
      ...conflicts.map(({ message, span, reasons }) => ({ message, span, related: relatedTo(reasons) })),
      ...simulation.warnings
        .list()
        .filter(({ span }) => !this.obligations.some(({ statement }) => statement.by === span)),
      ...(judgesAccess(this.setup.policy) ? neverKnown(simulation.state, this.awaited) : []),
    ];
  }

  private get obligations(): readonly Obligation[] {
    return this.setup.policy.obligations;
  }

  private play(line: AtLine): void {
    const { simulation } = this;
    const time = this.timeline.timeOf(line);
    if (!line.event) {
      simulation.advance(time);
      return;
    }
    const { duties } = simulation;
    const { changes } = simulation.records;
    const changesBefore = changes.length;
    const invalid = duties.totals.map((totals) => totals.invalid);
    simulation.feed(this.eventOf(line.event, this.events.push(line), time));
    for (const { index, name, statement } of this.obligations) {
      if (duties.totals[index]?.invalid === invalid[index]) continue;
      const message = `no ${quoted(name)} duty was issued, since its \`by\` time cannot be read or is past`;
      const related = [{ span: statement.by ?? statement, message: "the deadline" }];
      this.failures.push({ message, span: line, related, hint: BY_HINT });
    }
    // An event that changes the policy often names the new principal or resource as its object.
    const acted = changes.length > changesBefore;
    for (const mention of namesInEvent(line.event))
      if (!acted || mention[0] === "principal") this.awaited.push(mention);
  }

  private eventOf(event: NonNullable<AtLine["event"]>, number: number, time: number): HistoryEvent {
    const { subject, action, resource, attributes } = event;
    const fields = new Map(attributes.map(({ name, value }) => [name.text, value.value]));
    const names = {
      subject: subject.kind === "name" ? subject.text : undefined,
      action: action.text,
      resource: resource.kind === "name" ? resource.text : undefined,
    };
    // As in a log, the four fields are attributes too.
    const own = new Map(Object.entries({ ...names, time: formatTime(time, this.timeline.clock.kind) }));
    const values = this.setup.policy.eventAttributes.map(({ name }) => fields.get(name) ?? own.get(name));
    return { number, time, ...names, values, fields };
  }

  private observe(occurrence: Occurrence): void {
    for (const { scheme } of occurrence.instances) append(this.instances, scheme, this.events.at(-1) as AtLine);
    this.setup.coverage?.event(this.simulation.state, occurrence, this.triggers.firings(occurrence) ?? []);
  }

  private expectClaim(line: ExpectClaimLine): void {
    const { state } = this.simulation;
    this.setup.coverage?.claim(state, line.claim);
    for (const mention of namesInClaim(line.claim)) this.awaited.push(mention);
    const found = counterexample(state, line.claim);
    if (!found) return;
    const message = `expected that ${textOf(line.claim).replace(/\s*[\r\n]\s*/g, " ")}, but ${found.message}`;
    this.failures.push({ message, span: line, related: relatedTo(found.reasons) });
  }

  private expectBreach(line: ExpectBreachLine): void {
    const { records, neverTotals } = this.simulation;
    const rule = this.setup.policy.nevers.find(({ name }) => name === line.rule.text) as Never;
    const judged = neverTotals[rule.index]?.judged ?? 0;
    if (judged > 0) this.setup.coverage?.never(rule);
    const breaches = records.breaches.filter((breach) => breach.rule === rule);
    const failure = breachFailure(line, rule, { breaches, judged }, { events: this.events, instances: this.instances });
    if (failure) this.failures.push(failure);
  }

  private expectDuty(line: ExpectDutyLine): void {
    const { state, duties, ledger } = this.simulation;
    const obligation = this.obligations.find(({ name }) => name === line.obligation.text) as Obligation;
    if (line.holder) this.awaited.push(["principal", line.holder]);
    if (duties.totals[obligation.index]?.duties) this.setup.coverage?.obligation(state, obligation, line.holder);
    const { events, instances } = this;
    const progress = { clock: this.timeline.clock, duties: ledger?.duties() ?? [], events, instances };
    const failure = dutyFailure(line, obligation, progress);
    if (failure) this.failures.push(failure);
  }
}

function relatedTo(reasons: readonly Reason[]): Related[] {
  const ends =
    reasons.length > MOST_REASONS
      ? [...reasons.slice(0, MOST_REASONS / 2), ...reasons.slice(-MOST_REASONS / 2)]
      : reasons;
  return ends.map(({ span, fact }) => ({ span, message: fact }));
}
