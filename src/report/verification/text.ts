// `verify` as text: a line for each property, and each history as a story.
import { formatTime } from "../../history/time.js";
import { whereIs } from "../../source/source.js";
import { figure } from "../../source/wording.js";
import type { Verification } from "../../verify/verify.js";
import type { Output } from "../output.js";
import { writeReasons } from "../reasons.js";
import { visible } from "../visible.js";
import {
  type Broken,
  boundWords,
  caveats,
  eventWords,
  lengthWords,
  notesOn,
  propertyWords,
  type Remark,
  remarksOn,
} from "./wording.js";

const RESULTS = ["broken", "bounded", "proved"] as const;

export function writeVerificationText(output: Output, verification: Verification): void {
  const { paint } = output;
  const colours = { broken: paint.red, bounded: paint.yellow, proved: paint.green };
  const { verdicts } = verification;
  let spaced = true;
  for (const verdict of verdicts) {
    const remarks = caveats(verdict);
    const isLong = verdict.result !== "proved" || remarks.length > 0;
    if (isLong && !spaced) output.write("\n");
    const result = colours[verdict.result].bold(verdict.result.padEnd(7));
    output.write(
      `${result} ${visible(propertyWords(verdict))}  ${paint.dim(visible(whereIs(verdict.property.span)))}\n`,
    );
    if (verdict.result === "broken") writeStory(output, verdict, verification);
    else if (verdict.result === "bounded") output.write(`  ${boundWords(verdict)}\n`);
    writeRemarks(output, remarks, "  ");
    if (isLong) output.write("\n");
    spaced = isLong;
  }
  const counts = RESULTS.flatMap((result) => {
    const count = verdicts.filter((each) => each.result === result).length;
    return count > 0 ? `${figure(count)} ${result}` : [];
  });
  output.write(`${spaced ? "" : "\n"}${[counts.join(", "), ...notesOn(verification)].join("; ")}\n`);
}

function writeStory(output: Output, verdict: Broken, verification: Verification): void {
  const { steps, fault } = verdict.history;
  const { state, clock } = verification.start;
  const showsTimes = steps.some(({ event }) => !event);
  output.write(`  ${lengthWords(verdict, verification)}:\n`);
  for (const step of steps) {
    const number = step.event ? `${step.event.number}.` : "";
    const time = showsTimes && step.event ? `, at ${formatTime(step.time, clock.kind)}` : "";
    const granted = step.event && !step.permit ? ", which is not granted" : "";
    output.write(`  ${number.padEnd(2)} ${visible(eventWords(step, verification))}${time}${granted}\n`);
    writeRemarks(output, remarksOn(step, verdict, state.policy), "       ");
  }
  output.write(`  ${visible(steps.length > 0 ? `then ${fault.message}` : fault.message)}\n`);
  writeReasons(output, fault.reasons, "       ", true);
}

function writeRemarks(output: Output, remarks: readonly Remark[], indent: string): void {
  writeReasons(
    output,
    remarks.map(({ span, message }) => ({ span, fact: message })),
    indent,
    true,
  );
}
