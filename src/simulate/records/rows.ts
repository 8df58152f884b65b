import { detached } from "../../source/detached.js";

const ROWS_IN_BLOCK = 1 << 12;
/** Beyond this many distinct texts, new ones are kept without looking for their like. */
const MOST_SHARED_TEXTS = 1 << 21;

/** A table of numbers and texts for millions of rows, most of it outside the JavaScript heap. */
export class Rows {
  size = 0;
  private readonly blocks: Float64Array[] = [];
  private readonly texts: string[] = [];
  private readonly textNumbers = new Map<string, number>();

  constructor(private readonly width: number) {}

  /** A new row, with every cell empty. */
  add(): number {
    if (this.size % ROWS_IN_BLOCK === 0)
      this.blocks.push(new Float64Array(ROWS_IN_BLOCK * this.width).fill(Number.NaN));
    return this.size++;
  }

  set(row: number, column: number, value: number | undefined): void {
    this.block(row)[(row % ROWS_IN_BLOCK) * this.width + column] = value ?? Number.NaN;
  }

  get(row: number, column: number): number | undefined {
    const value = this.block(row)[(row % ROWS_IN_BLOCK) * this.width + column];
    return Number.isNaN(value) ? undefined : value;
  }

  setText(row: number, column: number, text: string | undefined): void {
    if (text === undefined) return;
    let number = this.textNumbers.get(text);
    if (number === undefined) {
      const copy = detached(text);
      number = this.texts.push(copy) - 1;
      if (number < MOST_SHARED_TEXTS) this.textNumbers.set(copy, number);
    }
    this.set(row, column, number);
  }

  getText(row: number, column: number): string | undefined {
    const number = this.get(row, column);
    return number === undefined ? undefined : this.texts[number];
  }

  private block(row: number): Float64Array {
    return this.blocks[Math.floor(row / ROWS_IN_BLOCK)] as Float64Array;
  }
}
