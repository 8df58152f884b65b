// Converts the store's duties to plain data and back. There may be millions, so they are packed in blocks with no
// object for each duty, which is several times as fast to write and to read.
import type { Obligation, Policy } from "../../compile/policy.js";
import { listsBy } from "../../source/multimap.js";
import { Duty, DutyDetails, type EventRecord } from "../duty.js";
import type { Codec } from "./table.js";

const DUTIES_IN_BLOCK = 4096;
/** The places of a duty's numbers. */
const [ORDER, DEADLINE, FLAGS, EVENT_NUMBER, EVENT_TIME, NUMBERS] = [0, 1, 2, 3, 4, 5];
const [OVERDUE, HAS_DETAILS, HAS_EVENT, ALLOWED, EVER_ALLOWED, EVER_REFUSED] = [1, 2, 4, 8, 16, 32];
/** A duty's texts are its holder, resource and closing, its event's subject, action, resource and decision, and its values. */
const FIXED_TEXTS = 7;
const code = (letter: string): number => letter.charCodeAt(0);
/** A letter for each text: none, the duty's holder, its resource, the same as in the duty before, or written out. */
const [NONE, HOLDER, RESOURCE, ABOVE, WRITTEN] = [code("-"), code("h"), code("r"), code("^"), code("w")];
const NO_TEXTS: readonly string[] = [];

/** What few duties have. A deadline of null is none. */
interface RareFields {
  readonly except?: string;
  readonly families?: readonly string[];
  readonly paused?: { readonly at: number; readonly deadline: number | null };
  readonly lostBy?: number;
}

/** Pending and overdue duties of one obligation. Its key in a dump is that obligation's name. */
export interface DutyBlock {
  readonly count: number;
  /** How many values each duty has. */
  readonly values: number;
  /** Each is its difference from that of the duty before, or where a double cannot hold that, itself as text. */
  readonly numbers: readonly (number | string)[];
  readonly letters: string;
  readonly written: readonly string[];
  /** By the duty's place in the block. */
  readonly rareFields: readonly (readonly [number, RareFields])[];
}

export function dutyCodec(policy: Policy): Codec<number, Duty> {
  return {
    save: (table) =>
      [...listsBy(table.rows(), ({ obligation }) => obligation)].flatMap(([{ name }, duties]) =>
        Array.from({ length: Math.ceil(duties.length / DUTIES_IN_BLOCK) }, (_, at) => [
          name,
          packed(duties.slice(at * DUTIES_IN_BLOCK, (at + 1) * DUTIES_IN_BLOCK)),
        ]),
      ),
    load(blocks, table): void {
      const obligations = new Map(policy.obligations.map((obligation) => [obligation.name, obligation]));
      for (const [name, block] of blocks) {
        const obligation = obligations.get(name as string);
        if (obligation) for (const duty of unpacked(block as DutyBlock, obligation)) table.set(duty.order, duty);
      }
    },
  };
}

function packed(duties: readonly Duty[]): DutyBlock {
  const values = duties.reduce((most, duty) => Math.max(most, duty.values.length), 0);
  const width = FIXED_TEXTS + values;
  const numbers: (number | string)[] = Array(duties.length * NUMBERS).fill(0);
  const figures = new Float64Array(NUMBERS);
  const putNumber = (place: number, column: number, value: number): void => {
    const before = figures[column] as number;
    if (value === before) return;
    const step = value - before;
    numbers[place * NUMBERS + column] = Number.isFinite(step) && before + step === value ? step : String(value);
    figures[column] = value;
  };
  const letters = Buffer.alloc(duties.length * width);
  const written: string[] = [];
  const rareFields: [number, RareFields][] = [];
  /** The texts of this duty as far as they are put, and beyond that those of the duty before. */
  const row: (string | undefined)[] = Array(width).fill(undefined);
  let cell = 0;
  const put = (column: number, text: string | undefined): void => {
    if (text === undefined) letters[cell++] = NONE;
    else if (column > 1 && text === row[0]) letters[cell++] = HOLDER;
    else if (column > 1 && text === row[1]) letters[cell++] = RESOURCE;
    else if (text === row[column]) letters[cell++] = ABOVE;
    else {
      letters[cell++] = WRITTEN;
      written.push(text);
    }
    row[column] = text;
  };
  duties.forEach((duty, place) => {
    const { except, families, paused, details } = duty;
    const event = details?.openedBy;
    putNumber(place, ORDER, duty.order);
    putNumber(place, DEADLINE, duty.deadline);
    putNumber(place, FLAGS, flagsOf(duty));
    putNumber(place, EVENT_NUMBER, event?.number ?? 0);
    putNumber(place, EVENT_TIME, event?.time ?? 0);
    put(0, duty.holder);
    put(1, duty.resource);
    put(2, duty.closing);
    put(3, event?.subject);
    put(4, event?.action);
    put(5, event?.resource);
    put(6, event?.decision);
    for (let slot = 0; slot < values; slot++) put(FIXED_TEXTS + slot, duty.values[slot]);
    if (except === undefined && families.length === 0 && !paused && details?.lostBy === undefined) return;
    const pause = paused && { at: paused.at, deadline: paused.deadline === Infinity ? null : paused.deadline };
    rareFields.push([place, { except, families, paused: pause, lostBy: details?.lostBy }]);
  });
  const count = duties.length;
  return { count, values, numbers, letters: letters.toString("latin1"), written, rareFields };
}

function flagsOf({ state, details }: Duty): number {
  const overdue = state === "violated" ? OVERDUE : 0;
  if (!details) return overdue;
  const permission =
    (details.allowed ? ALLOWED : 0) |
    (details.everAllowed ? EVER_ALLOWED : 0) |
    (details.everRefused ? EVER_REFUSED : 0);
  return overdue | HAS_DETAILS | (details.openedBy ? HAS_EVENT : 0) | permission;
}

function unpacked(block: DutyBlock, obligation: Obligation): Duty[] {
  const width = FIXED_TEXTS + block.values;
  const figures = new Float64Array(NUMBERS);
  const rareFields = new Map(block.rareFields);
  const duties: Duty[] = [];
  /** The texts of this duty as far as they are read, and beyond that those of the duty before. */
  const row: (string | undefined)[] = Array(width).fill(undefined);
  for (let place = 0, written = 0; place < block.count; place++) {
    for (let column = 0; column < width; column++) {
      const letter = block.letters.charCodeAt(place * width + column);
      if (letter === WRITTEN) row[column] = block.written[written++];
      else if (letter !== ABOVE) row[column] = letter === NONE ? undefined : row[letter === HOLDER ? 0 : 1];
    }
    for (let column = 0; column < NUMBERS; column++) {
      const cell = block.numbers[place * NUMBERS + column] as number | string;
      figures[column] = typeof cell === "number" ? (figures[column] as number) + cell : Number(cell);
    }
    const flags = figures[FLAGS] as number;
    const rare = rareFields.size > 0 ? rareFields.get(place) : undefined;
    const deadline = figures[DEADLINE] as number;
    const families = rare?.families ?? NO_TEXTS;
    const duty = new Duty(obligation, row[0], row[1] as string, deadline, rare?.except, families, row[2] as string);
    // `trunc` makes it a small integer to V8, which a table finds faster, and which needs no box.
    duty.order = Math.trunc(figures[ORDER] as number);
    if (flags & OVERDUE) duty.state = "violated";
    if (block.values > 0) duty.values = row.slice(FIXED_TEXTS);
    if (rare?.paused) duty.paused = { at: rare.paused.at, deadline: rare.paused.deadline ?? Infinity };
    duties.push(duty);
    if (!(flags & HAS_DETAILS)) continue;
    const details = new DutyDetails(flags & HAS_EVENT ? eventIn(row, figures) : undefined);
    details.allowed = (flags & ALLOWED) !== 0;
    details.everAllowed = (flags & EVER_ALLOWED) !== 0;
    details.everRefused = (flags & EVER_REFUSED) !== 0;
    details.lostBy = rare?.lostBy;
    duty.details = details;
  }
  return duties;
}

function eventIn(row: readonly (string | undefined)[], figures: Float64Array): EventRecord {
  return {
    number: Math.trunc(figures[EVENT_NUMBER] as number),
    time: figures[EVENT_TIME] as number,
    subject: row[3],
    action: row[4] as string,
    resource: row[5],
    decision: row[6] as EventRecord["decision"],
  };
}
