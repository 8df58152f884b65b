// Cuts the time of a log into the periods of its charts: months, unless it is too short or too long for them.
import { DAY, MINUTE, SECOND } from "../../source/dates/calendar.js";
import { counted } from "../../source/wording.js";
import { lengthWords, type Times } from "./times.js";

export interface Periods {
  /** As in "by month". */
  readonly unit: string;
  readonly labels: readonly string[];
  /** The place in `labels` of a time's period. */
  of(time: number): number;
}

const MOST_MONTHS = 300;
const MOST_STEPS = 62;
const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
const STEPS = [SECOND, 10 * SECOND, MINUTE, 10 * MINUTE, 60 * MINUTE, DAY];

export function periodsOf(times: Times, first: number, last: number): Periods {
  const cut = (unit: string, numberOf: (wall: number) => number, label: (number: number) => string): Periods => {
    const from = numberOf(times.wall(first));
    const length = Math.max(1, numberOf(times.wall(last)) - from + 1);
    return {
      unit,
      labels: Array.from({ length }, (_, at) => label(from + at)),
      // The wall clock goes back when summer time ends, perhaps to before the first event.
      of: (time) => Math.max(0, Math.min(length - 1, numberOf(times.wall(time)) - from)),
    };
  };
  const bySteps = (step: number, label: (wall: number) => string): Periods =>
    cut(
      lengthWords(step).replace(/^1 (\w+)$/, "$1"),
      (wall) => Math.floor(wall / step),
      (number) => label(number * step),
    );
  const fits = (step: number): boolean => last - first < MOST_STEPS * step;
  if (times.style.kind === "seconds") {
    let step = SECOND;
    while (!fits(step)) step *= 10;
    return { ...bySteps(step, (time) => times.short(time)), unit: counted(step / SECOND, "second") };
  }
  const step = (times.style.datesOnly ? [DAY] : STEPS).find(fits);
  if (step !== undefined) {
    const length = step === DAY ? 10 : step < MINUTE ? 19 : 16;
    return bySteps(step, (wall) => dateOf(wall).toISOString().slice(0, length).replace("T", " "));
  }
  const monthOf = (wall: number): number => 12 * dateOf(wall).getUTCFullYear() + dateOf(wall).getUTCMonth();
  const months = monthOf(last) - monthOf(first);
  if (months < MOST_MONTHS) return cut("month", monthOf, (month) => `${MONTHS[month % 12]} ${Math.floor(month / 12)}`);
  const years = Math.ceil(months / 12 / MOST_MONTHS);
  return cut(
    years === 1 ? "year" : `${years} years`,
    (wall) => Math.floor(dateOf(wall).getUTCFullYear() / years),
    (number) => String(number * years),
  );
}

function dateOf(wall: number): Date {
  return new Date(Math.floor(wall / 1000));
}
