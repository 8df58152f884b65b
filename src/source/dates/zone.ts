// Time zones: the moments at which a zone's clocks showed a time.

import { CbacoError } from "../error.js";
import { nearest } from "../suggest.js";
import { quoted } from "../wording.js";
import { DAY, SECOND } from "./calendar.js";
import { readOffset } from "./spelled-date.js";

const MOST_CACHED_DAYS = 100_000;

export interface Zone {
  readonly name: string;
  /** The moments at which its clocks showed `wall`, earliest first: none in a skipped hour, two in a repeated one. */
  moments(wall: number): number[];
  /** What its clocks showed at a moment. */
  wall(moment: number): number;
}

const zones = new Map<string, Zone>();

/** A zone of the IANA database, which Node carries, or a fixed offset such as `+01:00`. */
export function findZone(name: string): Zone | undefined {
  const zone = zones.get(name) ?? newZone(name);
  if (zone) zones.set(name, zone);
  return zone;
}

/** The zone that an option names. */
export function zoneNamed(name: string, option: string = "--timezone"): Zone {
  const zone = findZone(name);
  if (!zone) throw new CbacoError(`${option}: there is no zone ${quoted(name)}`, { hint: insteadOfZone(name) });
  return zone;
}

/** What to write in place of a name that is no zone's. */
export function insteadOfZone(name: string): string {
  const all = Intl.supportedValuesOf("timeZone");
  const near = all.find((zone) => zone.toLowerCase().endsWith(`/${name.toLowerCase()}`)) ?? nearest(name, all);
  return near ? `did you mean ${quoted(near)}?` : "give a name such as Europe/Paris, or an offset such as +01:00";
}

function newZone(name: string): Zone | undefined {
  const fixed = /^(?:utc|gmt|z|(?:utc|gmt)?[+-].*)$/i.test(name) ? readOffset(name.toLowerCase()) : undefined;
  if (fixed !== undefined) return { name, moments: (wall) => [wall - fixed], wall: (moment) => moment + fixed };
  // Node takes `BST` for Bangladesh and `IST` for India, whatever the user meant.
  if (/^[a-z]{3}$/i.test(name) && !/^[cew]et$/i.test(name)) return undefined;
  try {
    return new RegionalZone(name);
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

class RegionalZone implements Zone {
  private readonly format: Intl.DateTimeFormat;
  /** The offset at the start of a day in UTC. Asking `Intl` takes microseconds. */
  private readonly offsets = new Map<number, number>();

  constructor(readonly name: string) {
    this.format = new Intl.DateTimeFormat("en-US", { timeZone: name, timeZoneName: "longOffset" });
  }

  moments(wall: number): number[] {
    const day = Math.floor(wall / DAY);
    const before = this.offsetOn(day - 1);
    const after = this.offsetOn(day + 2);
    if (before === after) return [wall - before];
    return [wall - before, wall - after].filter((moment) => moment + this.offsetAt(moment) === wall);
  }

  wall(moment: number): number {
    const day = Math.floor(moment / DAY);
    const offset = this.offsetOn(day);
    return moment + (offset === this.offsetOn(day + 1) ? offset : this.offsetAt(moment));
  }

  private offsetOn(day: number): number {
    let offset = this.offsets.get(day);
    if (offset === undefined) {
      if (this.offsets.size === MOST_CACHED_DAYS) this.offsets.clear();
      offset = this.offsetAt(day * DAY);
      this.offsets.set(day, offset);
    }
    return offset;
  }

  private offsetAt(moment: number): number {
    const text = this.format.format(Math.floor(moment / 1000));
    const [, sign, hours = 0, minutes = 0, seconds = 0] = /GMT(.)(\d+):(\d+)(?::(\d+))?/.exec(text) ?? [];
    return (sign === "+" ? SECOND : -SECOND) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
  }
}
