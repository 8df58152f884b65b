// Records how to undo the changes to a graph, for strategies that try something and go back.

/** Marks nest like brackets: each is closed once, by `commit` or `rollback`, which also closes those inside it. */
export type Mark = number;

export class UndoLog {
  private readonly entries: (() => void)[] = [];
  /** For each open mark, how many entries there were. */
  private readonly marks: number[] = [];

  /** Nothing is kept while no mark is open. */
  get isOpen(): boolean {
    return this.marks.length > 0;
  }

  add(undo: () => void): void {
    if (this.marks.length > 0) this.entries.push(undo);
  }

  mark(): Mark {
    return this.marks.push(this.entries.length) - 1;
  }

  commit(mark: Mark): void {
    while (this.marks.length > mark) this.marks.pop();
    if (mark === 0) while (this.entries.length > 0) this.entries.pop();
  }

  rollback(mark: Mark): void {
    const length = this.marks[mark] as number;
    while (this.entries.length > length) (this.entries.pop() as () => void)();
    while (this.marks.length > mark) this.marks.pop();
  }
}
