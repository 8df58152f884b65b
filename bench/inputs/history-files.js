// Writes a generated history in each of the formats.
import { cached } from "./cache.js";

/** @typedef {import("./history.js").Event} Event */

const START = Date.UTC(2026, 0, 1);
/** A prime, so that stepping by it visits each event once. */
const STRIDE = 6_180_341;

/** @param {number} time @returns {string} */
const dated = (time) => `${new Date(START + time * 1000).toISOString().slice(0, 19)}Z`;

/** @param {Event} event @param {string | number} time @returns {string} */
const json = ({ subject, action, resource }, time) =>
  `{"time":${time},"subject":"${subject}","action":"${action}","resource":"${resource}"}`;

/** @satisfies {Record<string, { head?: string, line: (event: Event) => string, foot?: string }>} */
const FORMATS = {
  jsonl: { line: (event) => json(event, event.time) },
  "dated.jsonl": { line: (event) => json(event, `"${dated(event.time)}"`) },
  csv: {
    head: "time,subject,action,resource",
    line: ({ time, subject, action, resource }) => `${time},${subject},${action},${resource}`,
  },
  xes: {
    head: '<?xml version="1.0" encoding="UTF-8"?>\n<log xes.version="1.0">',
    line: ({ time, subject, action, resource }) =>
      `<trace><string key="concept:name" value="${resource}"/><event><string key="concept:name" value="${action}"/>` +
      `<string key="org:resource" value="${subject}"/><date key="time:timestamp" value="${dated(time)}"/></event></trace>`,
    foot: "</log>",
  },
};

/**
 * @param {import("./history.js").Story} story
 * @param {number} events
 * @param {keyof typeof FORMATS} ending
 * @param {"sorted" | "unsorted"} order
 * @returns {string} The file's path.
 */
export function historyFile({ name, eventAt }, events, ending = "jsonl", order = "sorted") {
  const format = FORMATS[ending];
  const stride = order === "sorted" ? 1 : STRIDE;
  /** @returns {Generator<string>} */
  function* lines() {
    if ("head" in format) yield format.head;
    for (let place = 0; place < events; place++) yield format.line(eventAt((place * stride) % events));
    if ("foot" in format) yield format.foot;
  }
  return cached(`${name}-${events}-${order}.${ending}`, lines());
}
