// What the letters after a time mean, as in `10:00 MSK`. Offsets are in hours.
import { MINUTE } from "./calendar.js";

const HOUR = 60 * MINUTE;

/** Those that are read even with no `--timezone`, by their commonest meaning. */
const USUAL = new Map(
  Object.entries({ wet: 0, west: 1, cet: 1, cest: 2, eet: 2, eest: 3, jst: 9, aest: 10, aedt: 11 }).concat(
    Object.entries({ est: -5, edt: -4, cdt: -5, mst: -7, mdt: -6, pst: -8, pdt: -7 }),
  ),
);

/** The meanings that only `--timezone` can confirm. */
const LOCAL = new Map<string, readonly number[]>(
  Object.entries({
    ...{ acst: [9.5], acdt: [10.5], awst: [8], nzst: [12], nzdt: [13], chst: [10], sst: [-11, 8] },
    ...{ akst: [-9], akdt: [-8], hst: [-10], hdt: [-9], nst: [-3.5], ndt: [-2.5], ast: [-4, 3], adt: [-3] },
    ...{ cst: [-6, 8], pst: [8], brt: [-3], brst: [-2], art: [-3], clt: [-4], clst: [-3], cot: [-5] },
    ...{ bst: [1, 6], ist: [1, 2, 5.5], idt: [3], msk: [3, 4], msd: [4], met: [1], mest: [2], mez: [1], mesz: [2] },
    ...{ wat: [1], cat: [2], sast: [2], eat: [3], trt: [3], irst: [3.5], gst: [4], pkt: [5], npt: [5.75], ict: [7] },
    ...{ wib: [7], wita: [8], wit: [9], hkt: [8], sgt: [8], myt: [8], pht: [8], kst: [9], pet: [-5] },
  }),
);

/** Many zones share these offsets, and most of them would mean another country by the letters. */
const ONLY_IN = new Map([
  ["ist", /kolkata|calcutta|colombo|jerusalem|tel_aviv|israel|dublin|eire|^[+u]/i],
  ["pst", /manila/i],
  ["bst", /london|belfast|jersey|guernsey|isle_of_man|^gb|dhaka|dacca|^[+u]/i],
]);

/** In microseconds: NaN if only a zone can tell, and undefined if these letters are no abbreviation. */
export function usualOffset(abbreviation: string): number | undefined {
  const hours = USUAL.get(abbreviation) ?? (LOCAL.has(abbreviation) ? Number.NaN : undefined);
  return hours === undefined ? undefined : hours * HOUR;
}

/** The first of a zone's `offsets` that it could call by these letters. */
export function localOffset(abbreviation: string, zoneName: string, offsets: readonly number[]): number | undefined {
  if (ONLY_IN.get(abbreviation)?.test(zoneName) === false) return undefined;
  // Cuba's `CST` and `CDT` are New York's times, an hour from Chicago's.
  const letters = /havana|^cuba$/i.test(zoneName) ? abbreviation.replace(/^c(?=[sd]t$)/, "e") : abbreviation;
  const meanings = [USUAL.get(letters), ...(LOCAL.get(letters) ?? [])];
  return offsets.find((offset) => meanings.includes(offset / HOUR));
}
