import type { Journal } from "../store/table.js";

const ROWS_IN_BLOCK = 1 << 12;
/** Beyond this many distinct texts, new ones are kept without looking for their like. */
const MOST_SHARED_TEXTS = 1 << 21;

/** A table of numbers and texts for millions of rows, most of it outside the JavaScript heap. */
export class Rows {
  size = 0;
  private readonly blocks: Float64Array[] = [];
  private readonly texts: string[] = [];
  private readonly textNumbers = new Map<string, number>();

  constructor(
    private readonly width: number,
    private readonly journal: Journal,
  ) {}

  /** A new row, with every cell empty. */
  add(): number {
    if (this.journal.isOpen) this.journal.onRollBack(() => this.size--);
    if (this.size === this.blocks.length * ROWS_IN_BLOCK)
      this.blocks.push(new Float64Array(ROWS_IN_BLOCK * this.width).fill(Number.NaN));
    return this.size++;
  }

  set(row: number, column: number, value: number | undefined): void {
    if (this.journal.isOpen) this.remember(row, column);
    this.block(row)[(row % ROWS_IN_BLOCK) * this.width + column] = value ?? Number.NaN;
  }

  get(row: number, column: number): number | undefined {
    const value = this.block(row)[(row % ROWS_IN_BLOCK) * this.width + column];
    return Number.isNaN(value) ? undefined : value;
  }

  /** The text is kept, so it must be detached from its input. */
  setText(row: number, column: number, text: string | undefined): void {
    if (text === undefined) return;
    let number = this.textNumbers.get(text);
    if (number === undefined) {
      number = this.texts.push(text) - 1;
      if (number < MOST_SHARED_TEXTS) this.textNumbers.set(text, number);
    }
    this.set(row, column, number);
  }

  getText(row: number, column: number): string | undefined {
    const number = this.get(row, column);
    return number === undefined ? undefined : this.texts[number];
  }

  private remember(row: number, column: number): void {
    const [block, at] = [this.block(row), (row % ROWS_IN_BLOCK) * this.width + column];
    const before = block[at] as number;
    this.journal.onRollBack(() => block.fill(before, at, at + 1));
  }

  private block(row: number): Float64Array {
    return this.blocks[Math.floor(row / ROWS_IN_BLOCK)] as Float64Array;
  }
}
