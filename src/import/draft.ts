import type { EventSink, HistoryEvent } from "../source/event.js";
import { counted } from "../source/wording.js";
import { comment, declaration, fileNames } from "./layout.js";
import { allTogether, byName, byRoot, byStem, NameSummary } from "./name-summary.js";

const MOST_SUBJECTS = 10_000;
const MOST_ACTIONS = 1000;
const MOST_RESOURCES = 60;

/** A policy that declares what a log mentions, and leaves the rules to the user. */
export class Draft implements EventSink {
  private events = 0;
  private readonly subjects = new NameSummary([byName, byStem, allTogether], MOST_SUBJECTS);
  private readonly actions = new NameSummary([byName, byRoot, allTogether], MOST_ACTIONS);
  private readonly resources = new NameSummary([byStem, byRoot, allTogether], MOST_RESOURCES);

  feed({ subject, action, resource }: HistoryEvent): void {
    this.events++;
    this.actions.add(action);
    if (subject !== undefined) this.subjects.add(subject);
    if (resource !== undefined) this.resources.add(resource);
  }

  /** It permits nothing, so that an audit with a draft that was never finished cannot come out clean. */
  text(logs: readonly string[], descriptions: readonly string[]): string {
    const actions = this.actions.spelled();
    const resources = this.resources.spelled();
    const plain = actions.filter((name) => !name.endsWith('*"') || name.endsWith('\\*"'));
    const [first = "read", second = first] = plain;
    const paragraphs = [
      [comment(`A draft from ${counted(this.events, "event")} in ${fileNames(logs)}.`)],
      ...descriptions.map((description) => [description]),
      [...declarations("action", actions), ...declarations("resource", resources)],
      [comment("Divide these into categories, such as `category manager in staff`."), "category staff"],
      declarations("principal", this.subjects.spelled(), ["staff"]),
      [comment("What they may do. For example:"), comment(`permit staff to ${first} ${resources[0] ?? '"*"'}`)],
      [
        comment("What they must do. For example:"),
        comment(`event opened($what) = _ ${first} $what`),
        comment(`obligation follow-up: any staff must ${second} $what after opened($what) within 1d`),
      ],
    ];
    const written = paragraphs.filter((lines) => lines.length > 0);
    return `${written.map((lines) => lines.join("\n")).join("\n\n")}\n`;
  }
}

function declarations(kind: string, names: readonly string[], parents?: readonly string[]): string[] {
  return names.length === 0 ? [] : [declaration(kind, names, parents)];
}
