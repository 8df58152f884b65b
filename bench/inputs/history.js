// 5,000 users in 50 teams work on 100,000 records, one event a second. A quarter of the events are reads, which the
// reader must declare within an hour; one in a hundred is not declared. Each event is a function of its time.
import { cached } from "./cache.js";
import { pick, times } from "./seeded.js";

/**
 * @typedef {{ time: number, subject: string, action: string, resource: string }} Event
 * @typedef {{ name: string, eventAt: (time: number) => Event }} Story
 */

export const USERS = 5000;
export const RECORDS = 100_000;
const TEAMS = 50;
const HOUR = 3600;
/** Reads are declared a block later, shuffled within the block: at most 2,048 seconds later. */
const BLOCK = 256;

export const STAFF = [
  "action read, write, declare",
  'resource "record/*"',
  "category staff",
  ...times(TEAMS, (team) => `category team${team} in staff`),
  ...times(USERS, (user) => `principal user${user} in team${user % TEAMS}`),
  'permit staff to [read, write, declare] "record/*"',
  'event reading($who, $id) = $who read "record/${id}"',
];

export const MUST_DECLARE = 'obligation declare-read: staff must declare "record/${id}" after reading($self, $id)';

/** @returns {string} */
export function recordsPolicy() {
  return cached("records.cbaco", [...STAFF, `${MUST_DECLARE} within 1h`]);
}

/**
 * No record comes twice in 100,000 turns.
 * @param {number} time
 * @param {string} action
 * @param {number} turn
 * @returns {Event}
 */
export function act(time, action, turn) {
  return { time, subject: `user${pick(turn, USERS)}`, action, resource: `record/${(turn * 7919) % RECORDS}` };
}

/**
 * Which read is declared at this time, if any.
 * @param {number} time
 * @returns {number | undefined}
 */
function declaredAt(time) {
  const slot = (time >> 2) - BLOCK;
  if (time % 4 !== 2 || slot < 0) return undefined;
  const read = slot ^ pick(Math.floor(slot / BLOCK), BLOCK);
  return pick(~read, 100) === 0 ? undefined : read;
}

/** @type {Story} */
export const READS = {
  name: "reads",
  eventAt(time) {
    if (time % 4 === 0) return act(time, "read", time >> 2);
    const read = declaredAt(time);
    return read === undefined ? act(time, "write", time) : act(time, "declare", read);
  },
};

/**
 * The totals that `simulate` must find in READS.
 * @param {number} events
 * @returns {Record<string, number>}
 */
export function readsSummary(events) {
  const declared = new Uint8Array(Math.ceil(events / 4));
  for (let time = 0; time < events; time++) {
    const read = declaredAt(time);
    if (read !== undefined) declared[read] = 1;
  }
  const totals = { events, duties: declared.length, fulfilled: 0, pending: 0, violated: 0, denied: 0, undetermined: 0 };
  declared.forEach((isDeclared, read) => {
    totals[isDeclared ? "fulfilled" : read * 4 + HOUR < events - 1 ? "violated" : "pending"]++;
  });
  return totals;
}
