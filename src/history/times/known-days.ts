import { timeOfDay, type WrittenDate } from "../../source/dates/calendar.js";
import { type Readings, readSpelledDate } from "../../source/dates/spelled-date.js";

const DAY_AND_TIME = /^([\d./-]{6,10}) (\d\d?):(\d\d)(?::(\d\d))?$/;
const MOST_DAYS = 10_000;

/** `readSpelledDate`, but faster for what spreadsheets write, `13/04/2026 09:30`: each day is worked out once. */
export class KnownDays {
  private readonly days = new Map<string, WrittenDate | Readings | undefined>();

  read(text: string): WrittenDate | Readings | undefined {
    const match = DAY_AND_TIME.exec(text);
    if (!match) return readSpelledDate(text);
    const written = match[1] as string;
    let day = this.days.get(written);
    if (!day) {
      if (this.days.size === MOST_DAYS) this.days.clear();
      day = readSpelledDate(`${written} 0:00`);
      this.days.set(written, day);
    }
    const time = timeOfDay(Number(match[2]), Number(match[3]), Number(match[4] ?? 0), 0);
    if (!day || Number.isNaN(time)) return undefined;
    if (!Array.isArray(day)) return { wall: day.wall + time, offset: undefined };
    return day.map(({ order, wall }) => ({ order, wall: wall + time, offset: undefined }));
  }
}
