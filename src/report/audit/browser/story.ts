import { byId, type Child, element, fill } from "../../page/browser/dom.js";
import { endingWords, eventWords, openingWords, permissionWords, timeWords } from "../../simulation/wording.js";
import type { DutyRow, Step } from "../data.js";
import { changes, data, deedOf, duration, eventAt, obligationOf, settlingEvent, timeAt } from "./audit.js";
import { badge, stepLink } from "./cells.js";

const MOST_CHANGES = 5;

/** Opens the dialog that says why a duty arose and how it ended, in the words of `cbaco simulate`. */
export function tellStory(duty: DutyRow): void {
  const { name, place, lines, closingScheme } = obligationOf(duty);
  const { deadline, opened, settled } = duty;
  const settledBy = settlingEvent(duty);
  const since = (time: number): string => `${duration(Math.max(0, time - timeAt(opened)))} after it opened`;
  const chapters: [string, Child][] = [
    ["Duty", element("strong", {}, `${duty.who} must ${deedOf(duty)}`)],
    [
      "Policy",
      element(
        "pre",
        {},
        element("small", {}, place),
        lines.map((line) => element("div", {}, line)),
      ),
    ],
    ["Opening", [openingWords({ openedBy: eventAt(opened) }, data.clock), footnote(opened, true)]],
    ["Deadline", deadline === undefined ? "none" : `${timeWords(deadline, data.clock)}, ${since(deadline)}`],
    [
      "Outcome",
      [
        endingWords({ ...duty, settledBy }, closingScheme, data.clock),
        settledBy && `, ${since(settledBy.time)}`,
        settled === undefined
          ? `; still pending at ${timeWords(data.end, data.clock)}`
          : footnote(settled, settledBy !== undefined),
      ],
    ],
    ["Permitted", permission(duty)],
  ];
  fill(byId("story-title"), `${name} `, badge(duty.state));
  fill(
    byId("story-text"),
    chapters.map(([title, text]) => [element("dt", {}, title), element("dd", {}, text)]),
  );
  byId<HTMLDialogElement>("story").showModal();
}

function permission(duty: DutyRow): Child {
  const { permissionLost, state } = duty;
  const loss = eventAt(permissionLost);
  const words = permissionWords({ ...duty, permissionLostBy: loss?.number });
  if (words === undefined) return "always";
  const effects = changes.filter(({ step }) => step === permissionLost).slice(0, MOST_CHANGES);
  return [
    words,
    loss && element("p", {}, eventWords(loss, data.clock), footnote(permissionLost as Step, true)),
    effects.map(({ text, place }) => element("pre", {}, element("small", {}, place), text)),
    state === "violated" && element("p", {}, element("strong", {}, "This violation may be the policy's fault.")),
  ];
}

function footnote(step: Step, isByEvent: boolean): Child {
  const decision = isByEvent && eventAt(step)?.decision;
  return element("small", {}, decision && [badge(decision), " "], stepLink(step, "show in the graph"));
}
