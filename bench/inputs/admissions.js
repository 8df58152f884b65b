// The history of reads, in which one event in ten changes the policy. Each record is admitted by a user, who joins its
// family and amends it. After 100,000 admissions they are all discharged, and so on in turn.
import { cached } from "./cache.js";
import { act, MUST_DECLARE, READS, RECORDS, readsSummary, STAFF } from "./history.js";

const WARD = [
  ...STAFF,
  `${MUST_DECLARE} within 1h`,
  "action admit, discharge, amend, audit",
  "resource ledger",
  'category auditor, "carer-of/${id}"',
  "principal ida, max in auditor",
  'permit staff to [admit, discharge] "record/*"',
  'permit "carer-of/${id}" to amend "record/${id}"',
  "permit auditor to audit ledger",
  'event admission($who, $id) = $who admit "record/${id}"',
  'event leaving($who, $id) = $who discharge "record/${id}"',
  'assert nobody can amend "record/*" and audit ledger',
  'assert only staff can amend "record/*"',
  'assert only staff can read "record/*"',
  "assert only auditor can audit ledger",
  'assert [ida, max] cannot amend "record/*"',
  'assert user7 can read "record/*"',
  "assert nobody in staff and auditor",
  "assert nobody in team0 and team1",
  "assert at most 100 in team2",
  "assert at most 2 in auditor",
];

const REACTIONS = [
  'on admission($who, $id) { assign $who to "carer-of/${id}" }',
  'on leaving($who, $id) { unassign $who from "carer-of/${id}" }',
];

/** @param {boolean} reacts @returns {string} */
export function wardPolicy(reacts) {
  return reacts ? cached("ward.cbaco", [...WARD, ...REACTIONS]) : cached("still-ward.cbaco", WARD);
}

/** @param {number} turn @returns {boolean} */
const admits = (turn) => Math.floor(turn / RECORDS) % 2 === 0;

/** @type {import("./history.js").Story} */
export const ADMISSIONS = {
  name: "admissions",
  eventAt(time) {
    const turn = Math.floor(time / 10);
    if (time % 10 === 1) return act(time, admits(turn) ? "admit" : "discharge", turn % RECORDS);
    return time % 10 === 3 ? act(time, "amend", turn % RECORDS) : READS.eventAt(time);
  },
};

/**
 * Only a reaction permits an amendment.
 * @param {number} events
 * @param {boolean} reacts
 * @returns {Record<string, number>}
 */
export function admissionsSummary(events, reacts) {
  let undetermined = 0;
  for (let turn = 0; turn < events / 10; turn++) if (!reacts || !admits(turn)) undetermined++;
  return { ...readsSummary(events), undetermined, assertions: 0 };
}
