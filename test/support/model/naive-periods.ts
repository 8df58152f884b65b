// When a period ends, found by stepping through half hours and reading the wall clock at each.
// Times are in microseconds. It shares no code with src/, and does not use Luxon.

export const SECOND = 1e6;
const STEP = 1800 * SECOND;
const formats = new Map();
const walls = new Map();

function wallAt(time, timeZone) {
  const step = Math.floor(time / STEP);
  const key = `${timeZone} ${step}`;
  if (!formats.has(timeZone)) {
    formats.set(timeZone, new Intl.DateTimeFormat("sv", { timeZone, dateStyle: "short", timeStyle: "short" }));
  }
  if (!walls.has(key)) {
    const [date, clock] = formats
      .get(timeZone)
      .format((step * STEP) / 1000)
      .split(" ");
    walls.set(key, { date, clock, weekday: new Date(date).toUTCString().slice(0, 3).toLowerCase() });
  }
  return walls.get(key);
}

/** The half hours from the one that holds `time`, without end. */
function* halfHours(time, zone, calendar?) {
  for (let start = Math.floor(time / STEP) * STEP; ; start += STEP) {
    const { date, clock, weekday } = wallAt(start, calendar?.zone ?? zone);
    const covers = ({ days, from, to }) => days.includes(weekday) && from <= clock && clock < to;
    const open =
      !calendar || (!calendar.closed.includes(date) && (!calendar.open.length || calendar.open.some(covers)));
    yield { start, end: start + STEP, date, open, endsDay: clock === "23:30" };
  }
}

function afterOpenTime(time, length, zone, calendar) {
  let left = length;
  for (const { start, end, open } of halfHours(time, zone, calendar)) {
    if (left === 0) return time;
    const from = Math.max(start, time);
    if (open && end - from >= left) return from + left;
    if (open) left -= end - from;
  }
}

function dateLater(date, count, unit) {
  const [year, month, day] = date.split("-").map(Number);
  const months = month - 1 + ({ months: count, years: 12 * count }[unit] ?? 0);
  const length = new Date(Date.UTC(year, months + 1, 0)).getUTCDate();
  const days = Math.min(day, length) + ({ days: count, weeks: 7 * count }[unit] ?? 0);
  return new Date(Date.UTC(year, months, days)).toISOString().slice(0, 10);
}

/** A period is a number of seconds, `{ seconds, calendar }`, or `{ count, unit }` with or without a calendar. */
export function periodEnd(period, time, zone) {
  if (typeof period === "number") return time + period * SECOND;
  const { seconds, count, unit, calendar } = period;
  if (!unit) return afterOpenTime(time, seconds * SECOND, zone, calendar);
  const today = wallAt(time, calendar?.zone ?? zone).date;
  const countsOpenDays = calendar && unit === "days";
  const earliest = countsOpenDays ? today : dateLater(today, count, unit);
  const openDays = new Set();
  let closing = { date: "", time: 0 };
  // It starts a day early, to see a closing time that is this very instant.
  for (const { end, date, open, endsDay } of halfHours(time - 50 * STEP, zone, calendar)) {
    const isLateEnough = closing.date >= earliest && (!countsOpenDays || openDays.size >= count);
    if (date !== closing.date && isLateEnough && closing.time >= time) return closing.time;
    if (open) closing = { date, time: end - Number(endsDay) };
    if (open && date > today) openDays.add(date);
  }
}

export function deadlineAfterPause(period, deadline, pausedAt, resumedAt, zone) {
  if (!period?.calendar) return Math.max(resumedAt, deadline + (resumedAt - pausedAt));
  let paused = 0;
  for (const { start, open } of halfHours(pausedAt, zone, period.calendar)) {
    if (start >= resumedAt) break;
    if (open) paused += STEP;
  }
  return Math.max(resumedAt, afterOpenTime(deadline, paused, zone, period.calendar));
}
