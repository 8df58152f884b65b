import type { EventRecord } from "../../simulate/duty.js";
import { TOTAL_COLUMNS } from "../../simulate/duty-states.js";
import type { DutyRecord, Ledger } from "../../simulate/records/ledger.js";
import type { Breach, PolicyFault } from "../../simulate/records/records.js";
import { ownCounts, verdictOf } from "../../simulate/summary.js";
import { textOf, whereIs } from "../../source/source.js";
import { figure, listed } from "../../source/wording.js";
import { mapped } from "../json.js";
import type { Output } from "../output.js";
import { writeReasons } from "../reasons.js";
import { SCREENFUL, writeRest, writeTable } from "../table.js";
import { visible } from "../visible.js";
import { breachReasons } from "./breach-words.js";
import { reworded, rewordedDuty } from "./cluster-words.js";
import { complianceWithLate, dutyCompliance, neverCompliance } from "./rates.js";
import { doubtWords, idleSchemes, verdictWords } from "./verdict-words.js";
import {
  dutyWords,
  eventWords,
  openingWords,
  outcomeWords,
  permissionWords,
  type Run,
  runWords,
  timeWords,
  whenWords,
} from "./wording.js";

const MOST_ITEMS = 10;
/** These are shown only if some duty is counted in them. */
const RARE_COLUMNS: readonly string[] = ["cancelled", "late"];

export async function writeSimulationText(output: Output, run: Run, all: boolean): Promise<void> {
  await new TextReport(output, run, all).write();
}

class TextReport {
  private readonly most: number;

  constructor(
    private readonly output: Output,
    private readonly run: Run,
    private readonly all: boolean,
  ) {
    this.most = all ? Infinity : MOST_ITEMS;
  }

  async write(): Promise<void> {
    this.line(runWords(this.run));
    await this.totals();
    await this.neverTotals();
    const { ledger } = this.run.simulation;
    if (ledger) await this.details(ledger);
    this.verdict();
  }

  private async totals(): Promise<void> {
    const { policy, duties } = this.run.simulation;
    const all = duties.totals.map((totals, index) => ({ name: policy.obligations[index]?.name, totals }));
    if (all.length === 0) return;
    const most = this.all ? Infinity : SCREENFUL;
    // When some must be left out, they are not those with violations.
    if (all.length > most) all.sort((a, b) => Number(a.totals.violated === 0) - Number(b.totals.violated === 0));
    const columns = TOTAL_COLUMNS.filter((name) => !RARE_COLUMNS.includes(name) || this.run.summary[name] > 0);
    const rates = { compliance: dutyCompliance, ...(this.run.summary.late > 0 && { "with late": complianceWithLate }) };
    const rows = all.map(({ name, totals }) => [
      name,
      ...columns.map((column) => figure(totals[column])),
      ...Object.values(rates).map((rate) => rate(totals)),
    ]);
    this.line("");
    const head = ["obligation", ...columns, ...Object.keys(rates)];
    const figures = [...head.keys()].slice(1);
    await writeTable(this.output, { head, rows, most, total: rows.length, figures });
  }

  private async neverTotals(): Promise<void> {
    const { policy, neverTotals } = this.run.simulation;
    const all = neverTotals.map((totals, index) => ({ name: policy.nevers[index]?.name, ...totals }));
    if (all.length === 0) return;
    const most = this.all ? Infinity : SCREENFUL;
    if (all.length > most) all.sort((a, b) => Number(a.breaches === 0) - Number(b.breaches === 0));
    const rows = all.map((each) => [each.name, figure(each.judged), figure(each.breaches), neverCompliance(each)]);
    this.line("");
    await writeTable(this.output, {
      head: ["never", "judged", "breaches", "compliance"],
      rows,
      most,
      total: rows.length,
      figures: [1, 2, 3],
    });
  }

  private async details(ledger: Ledger): Promise<void> {
    const { simulation } = this.run;
    const summary = ownCounts(this.run);
    const excusable = ledger.count("violated", "not always");
    this.duties("Violated duties", ledger.count("violated", "always"), ledger.duties("violated", "always"));
    this.duties("Violated duties that may be the policy's fault", excusable, ledger.duties("violated", "not always"));
    this.breaches(simulation.records.breaches);
    await this.accesses("Denied accesses", summary.denied, ledger.accesses("deny"));
    this.faults("Broken assertions", simulation.records.assertions);
    this.faults("Conflicts", simulation.records.conflicts);
    await this.changes();
    const { drifts } = simulation.records;
    for (const allowed of [true, false]) {
      const events = drifts.filter((drift) => drift.allowed === allowed).map(({ event }) => event);
      const title = allowed
        ? "Allowed by the system, but not by the policy"
        : "Refused by the system, but granted by the policy";
      await this.accesses(title, events.length, events);
    }
    await this.accesses("Accesses that nothing permits", summary.undetermined, ledger.accesses("undetermined"));
    this.duties("Pending duties", summary.pending, ledger.duties("pending"));
    if (!this.all) return;
    this.duties("Fulfilled duties", summary.fulfilled, ledger.duties("fulfilled"));
    this.duties("Cancelled duties", summary.cancelled, ledger.duties("cancelled"));
  }

  private duties(title: string, total: number, duties: Iterable<DutyRecord>): void {
    if (!this.heading(title, total)) return;
    const { paint } = this.output;
    const { policy, options } = this.run.simulation;
    const { kind } = options.clock;
    let shown = 0;
    for (const record of duties) {
      if (shown++ >= this.most) break;
      const duty = rewordedDuty(policy, record);
      const tone = { violated: paint.red, pending: paint.yellow, fulfilled: paint.green, cancelled: paint.dim }[
        duty.state
      ];
      this.output.write(`  ${tone(visible(duty.obligation.name))}: ${visible(dutyWords(duty))}\n`);
      for (const words of [openingWords(policy, duty, kind), outcomeWords(duty, kind), permissionWords(duty)]) {
        if (words) this.line(`    ${words}`);
      }
    }
    if (total > this.most) writeRest(this.output, total - this.most);
  }

  private async accesses(title: string, total: number, events: Iterable<EventRecord>): Promise<void> {
    if (!this.heading(title, total)) return;
    const rows = mapped(events, (event) => {
      const { number, time, subject, action, resource } = reworded(this.run.simulation.policy, event);
      return [number, this.time(time), subject, action, resource];
    });
    const head = ["event", "time", "subject", "action", "resource"];
    await writeTable(this.output, { head, rows, most: this.most, total, figures: [0] });
  }

  private breaches(breaches: readonly Breach[]): void {
    if (!this.heading("Breaches", breaches.length)) return;
    const { policy, options } = this.run.simulation;
    for (const breach of breaches.slice(0, this.most)) {
      const rule = this.output.paint.red(visible(breach.rule.name));
      this.output.write(`  ${rule}: ${visible(eventWords(reworded(policy, breach.event), options.clock.kind))}\n`);
      for (const reason of breachReasons(policy, breach)) this.line(`    ${reason}`);
    }
    if (breaches.length > this.most) writeRest(this.output, breaches.length - this.most);
  }

  private faults(title: string, faults: readonly PolicyFault[]): void {
    if (!this.heading(title, faults.length)) return;
    for (const fault of faults.slice(0, this.most)) {
      const { span, message, reasons } = fault;
      const when = whenWords(fault, this.run.simulation.options.clock.kind);
      this.line(`  ${whereIs(span)}  ${textOf(span).replace(/\s+/g, " ").slice(0, 200)}`);
      this.line(`    ${when}: ${message}`);
      writeReasons(this.output, reasons, "      ", this.all);
    }
    if (faults.length > this.most) writeRest(this.output, faults.length - this.most);
  }

  private async changes(): Promise<void> {
    const { changes } = this.run.simulation.records;
    const flagged = changes.filter(({ decision }) => decision !== undefined && decision !== "grant");
    const sections = [["Changes made by events that were not granted", flagged] as const];
    for (const [title, list] of this.all ? [...sections, ["All changes to the policy", changes] as const] : sections) {
      if (!this.heading(title, list.length)) continue;
      const rows = mapped(list, ({ event, time, decision, text, span }) => [
        event ?? this.time(time as number),
        decision,
        text,
        whereIs(span),
      ]);
      const head = ["event", "decision", "change", "effect"];
      await writeTable(this.output, { head, rows, most: this.most, total: list.length, figures: [0] });
    }
  }

  private verdict(): void {
    const { paint } = this.output;
    const idle = idleSchemes(this.run);
    if (idle.length > 0) this.output.write(`\nSchemes that matched nothing: ${visible(listed(idle, this.most))}\n`);
    const verdict = verdictOf(this.run);
    const tone = { clean: paint.green, inconclusive: paint.yellow, breached: paint.red }[verdict];
    this.output.write(`\n${tone.bold(`Verdict: ${verdict}`)} (${verdictWords(this.run)})\n`);
    for (const doubt of doubtWords(this.run)) this.line(`  ${doubt}`);
  }

  /** Returns whether the section has anything in it. */
  private heading(title: string, count: number): boolean {
    if (count > 0) this.output.write(`\n${this.output.paint.bold(`${title} (${figure(count)})`)}\n`);
    return count > 0;
  }

  private time(time: number): string {
    return timeWords(time, this.run.simulation.options.clock.kind);
  }

  private line(text: string): void {
    this.output.write(`${visible(text)}\n`);
  }
}
