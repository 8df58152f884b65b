// The warnings that can be given only at the end of a run. Each says what to change.
import { slipsIn } from "../analysis/checks/slips.js";
import type { Scheme } from "../compile/policy.js";
import { textOf } from "../source/source.js";
import { counted, quoted } from "../source/wording.js";
import { nearTemplates } from "./near-names.js";
import type { Warning } from "./records/warnings.js";
import type { Simulation } from "./simulation.js";
import type { Summary } from "./summary.js";

/** `check` lists the rest. */
const MOST_SLIPS = 5;

export function doubtWarnings(simulation: Simulation, summary: Summary): Warning[] {
  const { undecided, attempts, unmatched, drift, outOfOrder } = summary;
  const warnings: Warning[] = simulation.unseenAttributes().map((name) => ({
    count: "unseenAttributes",
    attribute: name,
    message: `the policy tests the attribute ${quoted(name)}, and no event has it`,
    hint: "a comparison with a missing attribute is false; check the name against the history's columns",
  }));
  const add = (count: Warning["count"], message: string, hint: string): void =>
    void warnings.push({ count, message, hint });
  for (const { rule, name } of simulation.misplacedAttributes()) {
    warnings.push({
      span: rule.statement.where,
      message: `${quoted(rule.name)} tests ${quoted(name)}, which the log has, but on no event of ${quoted(rule.statement.trigger.name.text)}`,
      hint: "a condition sees only the event at hand; to use another event's value, look back with `earlier` or `last`",
    });
  }
  if (undecided > 0) warnings.push(undecidedWarning(undecided, simulation.store.progress.subjectlessFulfilments));
  simulation.schemeTotals.forEach(({ events, nearly }, index) => {
    if (nearly !== undefined)
      warnings.push(spellingWarning(simulation.policy.schemes[index] as Scheme, events, nearly));
  });
  if (unmatched > 0) {
    add(
      "unmatched",
      "no event matched any scheme",
      "compare the schemes' actions with the log's, or map another column",
    );
  }
  if (attempts > 0) {
    add(
      "attempts",
      `${counted(attempts, "event")} that did not complete opened or closed a duty, fired a reaction or breached a rule`,
      "--attempts skip leaves such attempts out, and --attempts keep takes them as ordinary events",
    );
  }
  if (drift > 0) {
    add(
      "drift",
      `the log records another decision than the policy's for ${counted(drift, "event")}`,
      "the system has left this policy, or has another authorizer: import it again",
    );
  }
  if (outOfOrder > 0) {
    add(
      "outOfOrder",
      `${counted(outOfOrder, "event")} came after later ones had been judged, and so counted as happening then`,
      "a longer --lateness waits for such events",
    );
  }
  for (const { span, text } of simulation.newLookBacks()) {
    const message = `${quoted(text)} is newer than the saved state, and has not seen the events before it`;
    warnings.push({
      count: "newLookBacks",
      span,
      message,
      hint: "run the whole history again, or use --accept newLookBacks",
    });
  }
  const slips = slipsIn(simulation.state).slice(0, MOST_SLIPS);
  return warnings.concat(
    nearTemplates(simulation.policy, simulation.schemeTotals),
    slips.map(({ span, message, hint }) => ({ span, message, hint })),
  );
}

function undecidedWarning(undecided: number, wouldFulfil: number): Warning {
  const message = `${counted(undecided, "event has", "events have")} no subject or no resource, and so got no decision`;
  const expected = "map the missing field, or if such events are expected, add --accept undecided";
  if (wouldFulfil === 0) return { count: "undecided", message, hint: expected };
  // It has no count, so that accepting those events does not hide why duties went unfulfilled.
  return {
    message: `${message}; ${counted(wouldFulfil, "event")} with no subject would otherwise have fulfilled a duty`,
    hint: "if the system itself may do such a duty, write `anyone must`; otherwise map the subject",
  };
}

function spellingWarning({ name, span, pattern }: Scheme, events: number, nearly: string): Warning {
  const action = pattern?.statement.pattern?.action;
  const matched = events === 0 ? "matched nothing" : "did not match every event that it may be meant to";
  return {
    count: "misspelt",
    span: action ?? span,
    message: `${quoted(name)} ${matched}: the log has the action ${quoted(nearly)}, which is nearly ${quoted(action ? textOf(action) : name)}`,
    hint: "spell it as the log does; if they are different actions, add --accept misspelt",
  };
}
