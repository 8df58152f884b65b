// Times and lengths of time as the page shows them, in the audit's zone. The page's script uses this too.
import { formatTime } from "../../history/time.js";
import { DAY, MINUTE, SECOND } from "../../source/dates/calendar.js";
import { type Zone, zoneNamed } from "../../source/dates/zone.js";
import type { Clock } from "../../source/event.js";
import { counted } from "../../source/wording.js";

export interface TimeStyle {
  readonly kind: Clock["kind"];
  readonly zone: string;
  /** Every event is at midnight, as in a log that has no times of day. */
  readonly datesOnly: boolean;
}

/** `Date` holds no time that is further from 1970. */
const FURTHEST = 8.6e18;

export class Times {
  readonly zone: Zone;

  constructor(readonly style: TimeStyle) {
    this.zone = zoneNamed(style.zone);
  }

  /** "2026-03-01 09:30:00", or the date alone if the time of day says nothing. An hour that repeats has its offset. */
  short(time: number): string {
    if (this.style.kind === "seconds") return `${formatTime(time, "seconds")}s`;
    const wall = this.wall(time);
    const [date = "", clock = ""] = String(formatTime(wall, "date")).split("T");
    const isWholeDay = this.style.datesOnly && ["00:00:00Z", "23:59:59.999999Z"].includes(clock);
    if (isWholeDay) return date;
    const repeats = Math.abs(time) <= FURTHEST && this.zone.moments(wall).length > 1;
    return `${date} ${clock.slice(0, 8)}${repeats ? offsetText((wall - time) / MINUTE) : ""}`;
  }

  /** As in the JSON report, but with the zone's offset. */
  exact(time: number): string | number {
    const offset = (this.wall(time) - time) / MINUTE;
    if (offset === 0 || !Number.isInteger(offset)) return formatTime(time, this.style.kind);
    return String(formatTime(this.wall(time), "date")).replace("Z", offsetText(offset));
  }

  /** In whole days if the log has only dates, so that the day after a deadline is one day late. */
  between(from: number, to: number): number {
    if (!this.style.datesOnly) return to - from;
    return (Math.floor(this.wall(to) / DAY) - Math.floor(this.wall(from) / DAY)) * DAY;
  }

  wall(time: number): number {
    return this.style.kind === "seconds" || Math.abs(time) > FURTHEST ? time : this.zone.wall(time);
  }
}

function offsetText(minutes: number): string {
  const digits = [Math.abs(minutes) / 60, Math.abs(minutes) % 60].map((n) => String(Math.floor(n)).padStart(2, "0"));
  return `${minutes < 0 ? "-" : "+"}${digits.join(":")}`;
}

const UNITS = [
  ["day", DAY],
  ["hour", 60 * MINUTE],
  ["minute", MINUTE],
  ["second", SECOND],
] as const;

/** "2 days 4 hours", in at most `most` of its largest units. */
export function lengthWords(length: number, most: number = 2): string {
  const first = UNITS.findIndex(([, size]) => length >= size);
  if (first < 0) return `${length / SECOND} seconds`;
  let rest = length;
  const parts = UNITS.slice(first, first + most).flatMap(([unit, size]) => {
    const count = size === SECOND && most > 2 ? rest / size : Math.floor(rest / size);
    rest %= size;
    return count > 0 ? counted(count, unit) : [];
  });
  return parts.join(" ");
}
