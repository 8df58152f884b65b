// When a period that starts at some instant ends. Times are in microseconds.
import { type Calendar, fixedLength, type Period } from "../../compile/period.js";
import type { Policy } from "../../compile/policy.js";
import { CbacoError } from "../../source/error.js";
import type { Clock } from "../../source/event.js";
import { entry } from "../../source/multimap.js";
import { textOf } from "../../source/source.js";
import { quoted } from "../../source/wording.js";
import { byDay, LocalDays, monthsLater } from "./local-days.js";
import { OpenTime } from "./open-time.js";

/** The last instant that is still within a period which starts at `time`. It never falls as `time` rises. */
export type DeadlineFrom = (time: number) => number;

/** The periods of one history. It holds only caches, so none of it needs saving. */
export class Deadlines {
  private readonly zones = new Map<string, LocalDays>();
  private readonly calendars = new Map<Calendar, OpenTime>();
  private readonly periods = new Map<Period, DeadlineFrom>();

  /** `zone` is the history's, as `--timezone` names it. */
  constructor(private readonly zone: string = "UTC") {}

  of(period: Period): DeadlineFrom {
    return this.periods.get(period) ?? entry(this.periods, period, () => this.prepare(period));
  }

  /** Where a deadline stands after a pause. A duty with `by` has no period. */
  afterPause(period: Period | undefined, deadline: number, pausedAt: number, resumedAt: number): number {
    const open = period?.calendar && this.openTime(period.calendar);
    const moved = open ? open.after(deadline, open.between(pausedAt, resumedAt)) : deadline + (resumedAt - pausedAt);
    return Math.max(moved, resumedAt);
  }

  private prepare(period: Period): DeadlineFrom {
    const open = period.calendar && this.openTime(period.calendar);
    if (period.kind === "duration") {
      const length = period.microseconds;
      return open ? (time) => open.after(time, length) : (time) => time + length;
    }
    const { count, unit } = period;
    const lastDay = byDay((day) => {
      if (unit === "days") return open ? open.openDaysLater(day, count) : day + count;
      return unit === "weeks" ? day + 7 * count : monthsLater(day, unit === "years" ? 12 * count : count);
    });
    if (open) return (time) => open.closing(lastDay(open.days.dayOf(time)), time);
    const days = this.daysIn(this.zone);
    return (time) => days.start(lastDay(days.dayOf(time)) + 1) - 1;
  }

  private openTime(calendar: Calendar): OpenTime {
    return entry(this.calendars, calendar, () => new OpenTime(calendar, this.daysIn(calendar.zone ?? this.zone)));
  }

  private daysIn(zone: string): LocalDays {
    return entry(this.zones, zone, () => new LocalDays(zone));
  }
}

/** The first period of a policy that is in words or in a calendar. */
export function periodNeedingDates({ obligations, lookBacks, reactions, sanctions }: Policy): Period | undefined {
  const effects = [...reactions, ...sanctions].flatMap(({ effects }) => effects);
  return [
    ...obligations.map(({ within }) => within),
    ...lookBacks.map(({ window }) => (window?.kind === "range" ? undefined : window)),
    ...effects.map((effect) => (effect.kind === "assign" ? effect.period : undefined)),
  ].find((period) => period && fixedLength(period) === undefined);
}

/** Throws if the policy counts in dates, and the history has none. */
export function requireDates(policy: Policy, clock: Pick<Clock, "kind">): void {
  const span = clock.kind === "seconds" ? periodNeedingDates(policy)?.span : undefined;
  if (!span) return;
  throw new CbacoError(`${quoted(textOf(span))} needs a history with dates, and this one counts seconds`, {
    span,
    hint: "if its times are Unix times, add `--time-format epoch`; otherwise write a plain duration, such as `36h`",
  });
}
