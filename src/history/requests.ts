// Counts a request once, in a log that writes a line for each of its stages under one id.
import { detached } from "../source/detached.js";
import { checkMemory } from "../source/memory.js";
import type { ReadEvent } from "./read-event.js";

/** Plain data: the requests that have had only a preliminary line, and the ids of those that will have more lines. */
export interface OpenRequests {
  readonly waiting: readonly ReadEvent[];
  readonly counted: readonly string[];
}

/** A request is its first line that is not preliminary. It holds only the requests that are still open. */
export class Requests {
  private readonly waiting = new Map<string, ReadEvent>();
  private readonly counted: Set<string>;
  /** The requests whose later lines may come first, each with the stage at which an earlier pass left it. */
  private readonly leftOpen = new Map<string, "preliminary" | "continued" | "answered">();

  constructor(open?: OpenRequests) {
    for (const event of open?.waiting ?? []) this.waiting.set(event.request?.id as string, event);
    this.counted = new Set(open?.counted);
  }

  get open(): OpenRequests {
    return { waiting: [...this.waiting.values()], counted: [...this.counted] };
  }

  /** For files that come newest first: `open` is what was left at the end of a pass over them. */
  expectLaterLinesFirst({ waiting, counted }: OpenRequests): void {
    for (const { request } of waiting) this.leftOpen.set(request?.id as string, "preliminary");
    for (const id of counted) this.leftOpen.set(id, "continued");
  }

  /** Whether this line is the one that stands for its request. Give the lines in the order of the log. */
  counts(event: ReadEvent): boolean {
    if (!event.request) return true;
    const { id, stage } = event.request;
    const { waiting, counted } = this;
    const left = this.leftOpen.size > 0 ? this.leftOpen.get(id) : undefined;
    if (left === "preliminary" && stage !== "preliminary") this.leftOpen.set(id, "answered");
    else if (left === "continued" ? stage !== "continued" : left === "answered" && stage === "preliminary")
      return false;
    if (counted.size > 0 && counted.has(id)) {
      if (stage === "last") counted.delete(id);
      return false;
    }
    if (stage !== "last") checkMemory("the requests that have no last line yet");
    if (stage === "preliminary") {
      if (!waiting.has(id)) waiting.set(id, event);
      return false;
    }
    if (waiting.size > 0) waiting.delete(id);
    if (stage === "continued") counted.add(detached(id));
    return true;
  }

  /** Gives up on the requests from before a time that have had only a preliminary line. Each is an attempt. */
  unanswered(before: number = Number.POSITIVE_INFINITY): ReadEvent[] {
    const events = [...this.waiting.values()].filter(({ time }) => time < before);
    for (const { request } of events) this.waiting.delete(request?.id as string);
    return events;
  }
}
