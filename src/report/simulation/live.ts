// A finding of `watch`, as one line of JSON or a few of text.

import { createHash } from "node:crypto";
import type { ChalkInstance } from "chalk";
import type { Policy } from "../../compile/policy.js";
import type { Finding } from "../../resume/watcher.js";
import type { Clock } from "../../source/event.js";
import { textOf, whereIs } from "../../source/source.js";
import { visible } from "../visible.js";
import { breachReasons } from "./breach-words.js";
import { reworded, rewordedDuty } from "./cluster-words.js";
import { accessData, breachData, dutyData, faultData } from "./data.js";
import { dutyWords, eventWords, openingWords, outcomeWords, permissionWords, timeWords, whenWords } from "./wording.js";

type Kind = Clock["kind"];

export function findingJson(finding: Finding, policy: Policy, kind: Kind): string {
  const { type, outOfOrder } = finding;
  const id = idOf(finding);
  return `${JSON.stringify({ type, id, ...fieldsOf(finding, policy, kind), outOfOrder: outOfOrder || undefined })}\n`;
}

export function findingText(finding: Finding, policy: Policy, kind: Kind, paint: ChalkInstance): string {
  const { type, outOfOrder } = finding;
  const [first, ...rest] = wordsOf(finding, policy, kind).map(visible);
  const tone = type === "due-soon" || type === "late" ? paint.yellow : paint.red;
  const details = [...rest, ...(outOfOrder ? ["its event came out of order"] : [])];
  return `${tone(type)} ${first} ${paint.dim(`[${idOf(finding)}]`)}\n${details.map((line) => `  ${line}\n`).join("")}`;
}

function fieldsOf(finding: Finding, policy: Policy, kind: Kind): object {
  if ("record" in finding) return dutyData(finding.record, kind);
  if ("breach" in finding) return breachData(finding.breach, policy);
  return "fault" in finding ? faultData(finding.fault, kind) : accessData(finding.event);
}

function wordsOf(finding: Finding, policy: Policy, kind: Kind): string[] {
  if ("event" in finding) return [eventWords(reworded(policy, finding.event), kind)];
  if ("breach" in finding) {
    const { breach } = finding;
    return [
      `${breach.rule.name}: ${eventWords(reworded(policy, breach.event), kind)}`,
      ...breachReasons(policy, breach),
    ];
  }
  if ("fault" in finding) {
    const { fault } = finding;
    return [`${whereIs(fault.span)}: ${fault.message}`, whenWords(fault, kind)];
  }
  const record = rewordedDuty(policy, finding.record);
  // It may yet be done late, so the words of a finished run would say too much.
  const overdue = finding.type === "violated" && !record.settledBy && record.deadline !== undefined;
  const outcome = overdue ? `its deadline passed at ${timeWords(record.deadline, kind)}` : outcomeWords(record, kind);
  const lines = [`${record.obligation.name}: ${dutyWords(record)}`, openingWords(policy, record, kind), outcome];
  return lines.concat(permissionWords(record) ?? []);
}

/** The same each time that the same log gives the finding. It leaves out what an edit elsewhere in the policy changes. */
function idOf(finding: Finding): string {
  return createHash("sha256")
    .update(JSON.stringify([finding.type, identityOf(finding)]))
    .digest("hex")
    .slice(0, 16);
}

function identityOf(finding: Finding): unknown[] {
  if ("event" in finding) return [finding.event.number, finding.event.subject, finding.event.time];
  if ("breach" in finding) {
    const { rule, event, values } = finding.breach;
    return [rule.name, event.number, event.subject, event.action, event.resource, values];
  }
  if ("fault" in finding) {
    const { span, event, time, message } = finding.fault;
    return [textOf(span), event, time, message];
  }
  const { obligation, holder, resource, values, deadline, details } = finding.duty;
  // A duty is due soon again if a pause has moved its deadline.
  const due = finding.type === "due-soon" ? deadline : undefined;
  return [obligation.name, holder, resource, values, details?.openedBy?.number, due];
}
