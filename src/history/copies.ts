// Finds the files of a history that are copies of one another, since their events count twice.
import type { Input } from "../files/input.js";
import type { ReadEvent } from "./read-event.js";
import type { ReadingWarning } from "./tally.js";

/** Only files that start and end with like events are compared, and only so many pairs of them. */
const MOST_COMPARED = 20;

export class Copies {
  private readonly byEnds = new Map<string, Input>();
  private readonly suspects: [Input, Input][] = [];

  add(input: Input, rows: number, first: ReadEvent, last: ReadEvent): void {
    const ends = JSON.stringify([rows, first.time, first.subject, first.action, last.time, last.resource]);
    const earlier = this.byEnds.get(ends);
    if (!earlier) this.byEnds.set(ends, input);
    else if (this.suspects.length < MOST_COMPARED) this.suspects.push([earlier, input]);
  }

  /** About the first copy, if there is one. */
  async warnings(): Promise<ReadingWarning[]> {
    for (const [one, other] of this.suspects) {
      if ((await digestOf(one)) !== (await digestOf(other))) continue;
      const message = `${other.name} has the same content as ${one.name}, so those events count twice`;
      return [{ message, hint: "leave out every copy; with --state, cbaco does that itself" }];
    }
    return [];
  }
}

async function digestOf(input: Input): Promise<string> {
  const hash = (await import("node:crypto")).createHash("sha256");
  for await (const chunk of input.chunks()) hash.update(chunk);
  return hash.digest("hex");
}
