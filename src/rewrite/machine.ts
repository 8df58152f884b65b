// Runs a compiled strategy, with its branches and attempts.

import type { PortGraph } from "../portgraph/port-graph.js";
import type { Mark } from "../portgraph/undo-log.js";
import type { Span } from "../source/source.js";
import type { Recorder } from "./trace/recorder.js";

/** A piece of a strategy. It returns the piece to run next, or whether it has succeeded. */
export type Task = (machine: Machine) => Task | boolean;

export interface Outcome {
  readonly status: "id" | "fail";
  /** The rule applications that led here. */
  readonly steps: number;
  /** The strategy that failed. */
  readonly failed: Span | undefined;
}

/** What is left to do once the current task succeeds. Frames never change, so branches share them. */
interface Frame {
  readonly task: Task;
  readonly parent: Frame | undefined;
  readonly depth: number;
  /** Within an attempt or a test, where a failure is no result. */
  readonly guarded: boolean;
}

/** A state to come back to. */
interface Fork {
  readonly mark: Mark;
  readonly frame: Frame | undefined;
  readonly steps: number;
  readonly traced: number | undefined;
  /** None once an attempt has succeeded on some branch, so that its alternative is not wanted. */
  retry: Task | undefined;
}

/** Explores a derivation depth first on one graph. Its stacks are on the heap, and going back is an undo. */
export class Machine {
  steps = 0;
  private frame: Frame | undefined = undefined;
  private readonly forks: Fork[] = [];
  private failed: Span | undefined = undefined;

  constructor(
    private readonly graph: PortGraph,
    private readonly recorder: Recorder | undefined,
    /** Tells this run from the others on the same graph. */
    readonly run: number,
    /** Whether `one` takes the oldest match, rather than the first that it finds. */
    readonly takesOldest: boolean,
  ) {}

  get depth(): number {
    return this.frame?.depth ?? 0;
  }

  /** Reports each result while the graph is in its state, until `report` returns true. */
  explore(start: Task, report: (outcome: Outcome) => boolean): boolean {
    for (let next: Task | boolean | undefined = start; next !== undefined; ) {
      const { frame } = this;
      if (typeof next === "function") next = next(this);
      else if (next && frame) {
        this.frame = frame.parent;
        next = frame.task;
      } else {
        if (frame?.guarded) this.abandon("fail", this.forks.at(-1) as Fork, this.failed);
        else if (report({ status: next ? "id" : "fail", steps: this.steps, failed: next ? undefined : this.failed }))
          return true;
        next = this.backtrack();
      }
    }
    return false;
  }

  fail(span: Span): false {
    this.failed = span;
    return false;
  }

  /** Runs `task` once the current one has succeeded. */
  push(task: Task, guarded: boolean = false): void {
    const parent = this.frame;
    this.frame = { task, parent, depth: this.depth + 1, guarded: guarded || parent?.guarded === true };
  }

  /** Comes back to this state to run `retry`, once all that follows has been explored. */
  fork(retry: Task): Fork {
    const fork = { mark: this.graph.mark(), frame: this.frame, steps: this.steps, traced: this.recorder?.at, retry };
    this.forks.push(fork);
    return fork;
  }

  /** Goes on with `yes` from each success of `body`; if it has none, with `no` as if it had never run. */
  attempt(body: Task, yes: Task, no: Task): Task {
    const fork = this.fork(no);
    this.push(() => {
      fork.retry = undefined;
      if (this.forks.at(-1) === fork) this.graph.commit((this.forks.pop() as Fork).mark);
      return yes;
    }, true);
    return body;
  }

  /** Goes on from this state, with `yes` if `body` has a success and otherwise with `no`. */
  test(body: Task, yes: Task, no: Task, span: Span): Task {
    const fork = this.fork(no);
    this.push(() => {
      this.abandon("test", fork, span);
      while (this.forks.pop() !== fork);
      this.restore(fork);
      return yes;
    }, true);
    return body;
  }

  private backtrack(): Task | undefined {
    for (let fork = this.forks.pop(); fork; fork = this.forks.pop()) {
      this.restore(fork);
      if (fork.retry) return fork.retry;
    }
    return undefined;
  }

  private restore(fork: Fork): void {
    this.graph.rollback(fork.mark);
    this.frame = fork.frame;
    this.steps = fork.steps;
  }

  /** Closes a branch of the trace that is about to be undone, if it has any steps. */
  private abandon(kind: "fail" | "test", fork: Fork, span: Span | undefined): void {
    if (this.recorder && this.recorder.at !== fork.traced) this.recorder.step({ kind }, span);
  }
}
