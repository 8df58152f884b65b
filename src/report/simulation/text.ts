import type { EventRecord } from "../../simulate/duty.js";
import { TOTAL_COLUMNS } from "../../simulate/duty-states.js";
import type { DutyRecord, Ledger } from "../../simulate/records/ledger.js";
import type { PolicyFault } from "../../simulate/records/records.js";
import { verdictOf } from "../../simulate/summary.js";
import { textOf, whereIs } from "../../source/source.js";
import { figure } from "../../source/wording.js";
import { mapped } from "../json.js";
import type { Output } from "../output.js";
import { writeReasons } from "../reasons.js";
import { SCREENFUL, writeRest, writeTable } from "../table.js";
import { visible } from "../visible.js";
import {
  doubtWords,
  dutyWords,
  openingWords,
  outcomeWords,
  permissionWords,
  type Run,
  runWords,
  timeWords,
  verdictWords,
} from "./wording.js";

const MOST_ITEMS = 10;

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
    const rows = all.map(({ name, totals }) => [name, ...TOTAL_COLUMNS.map((column) => figure(totals[column]))]);
    this.line("");
    const [head, figures] = [["obligation", ...TOTAL_COLUMNS], TOTAL_COLUMNS.map((_, at) => at + 1)];
    await writeTable(this.output, { head, rows, most, total: rows.length, figures });
  }

  private async details(ledger: Ledger): Promise<void> {
    const { simulation, summary } = this.run;
    const excusable = ledger.count("violated", "not always");
    this.duties("Violated duties", summary.violated - excusable, ledger.duties("violated", "always"));
    this.duties("Violated duties that may be the policy's fault", excusable, ledger.duties("violated", "not always"));
    await this.accesses("Denied accesses", summary.denied, ledger.accesses("deny"));
    this.breaches("Broken assertions", simulation.records.assertions);
    this.breaches("Conflicts", simulation.records.conflicts);
    await this.changes();
    await this.accesses("Accesses that nothing permits", summary.undetermined, ledger.accesses("undetermined"));
    this.duties("Pending duties", summary.pending, ledger.duties("pending"));
    if (this.all) this.duties("Fulfilled duties", summary.fulfilled, ledger.duties("fulfilled"));
  }

  private duties(title: string, total: number, duties: Iterable<DutyRecord>): void {
    if (!this.heading(title, total)) return;
    const { paint } = this.output;
    const { kind } = this.run.simulation.options.clock;
    let shown = 0;
    for (const duty of duties) {
      if (shown++ >= this.most) break;
      const tone = { violated: paint.red, pending: paint.yellow, fulfilled: paint.green }[duty.state];
      this.output.write(`  ${tone(visible(duty.obligation.name))}: ${visible(dutyWords(duty))}\n`);
      for (const words of [openingWords(duty, kind), outcomeWords(duty, kind), permissionWords(duty)]) {
        if (words) this.line(`    ${words}`);
      }
    }
    if (total > this.most) writeRest(this.output, total - this.most);
  }

  private async accesses(title: string, total: number, events: Iterable<EventRecord>): Promise<void> {
    if (!this.heading(title, total)) return;
    const rows = mapped(events, ({ number, time, subject, action, resource }) => [
      number,
      this.time(time),
      subject,
      action,
      resource,
    ]);
    const head = ["event", "time", "subject", "action", "resource"];
    await writeTable(this.output, { head, rows, most: this.most, total, figures: [0] });
  }

  private breaches(title: string, breaches: readonly PolicyFault[]): void {
    if (!this.heading(title, breaches.length)) return;
    for (const { event, span, message, reasons } of breaches.slice(0, this.most)) {
      this.line(`  ${whereIs(span)}  ${textOf(span).replace(/\s+/g, " ").slice(0, 200)}`);
      this.line(`    ${event === undefined ? "from the start" : `at event ${event}`}: ${message}`);
      writeReasons(this.output, reasons, "      ", this.all);
    }
    if (breaches.length > this.most) writeRest(this.output, breaches.length - this.most);
  }

  private async changes(): Promise<void> {
    const { changes } = this.run.simulation.records;
    const flagged = changes.filter(({ decision }) => decision !== undefined && decision !== "grant");
    const sections = [["Changes made by events that were not granted", flagged] as const];
    for (const [title, list] of this.all ? [...sections, ["All changes to the policy", changes] as const] : sections) {
      if (!this.heading(title, list.length)) continue;
      const rows = mapped(list, ({ event, decision, text, span }) => [event, decision, text, whereIs(span)]);
      const head = ["event", "decision", "change", "effect"];
      await writeTable(this.output, { head, rows, most: this.most, total: list.length, figures: [0] });
    }
  }

  private verdict(): void {
    const { paint } = this.output;
    const { summary } = this.run;
    const verdict = verdictOf(summary);
    const tone = { clean: paint.green, inconclusive: paint.yellow, breached: paint.red }[verdict];
    this.output.write(`\n${tone.bold(`Verdict: ${verdict}`)} (${verdictWords(summary)})\n`);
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
