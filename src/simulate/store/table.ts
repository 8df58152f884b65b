// The two building blocks of the store: a keyed table, and the journal that can undo changes to it.

/** A point that a journal can go back to. */
export type Mark = number;

/** Remembers how to undo each change, from the first `mark` until `release`. At other times it costs nothing. */
export class Journal {
  private undos: (() => void)[] | undefined = undefined;

  get isOpen(): boolean {
    return this.undos !== undefined;
  }

  mark(): Mark {
    this.undos ??= [];
    return this.undos.length;
  }

  /** Undoes all changes since a mark. That mark and the earlier ones can be used again. */
  rollBack(mark: Mark): void {
    const { undos } = this;
    if (!undos || mark > undos.length) throw new Error("the mark was released or rolled past");
    while (undos.length > mark) undos.pop()?.();
  }

  /** Gives up every mark. */
  release(): void {
    this.undos = undefined;
  }

  /** Call this before changing an object's fields. */
  willChange<Row extends object>(row: Row): void {
    if (this.undos) this.undos.push(restorer(row));
  }

  /** Adds an item to the end of a list. */
  append<Item>(list: Item[], item: Item): void {
    list.push(item);
    if (this.undos) this.undos.push(popper(list));
  }

  /** For any other change. Test `isOpen` first where making the function would cost too much. */
  onRollBack(undo: () => void): void {
    this.undos?.push(undo);
  }
}

// Functions of their own, since V8 would set up what a closure captures on every call of the method that holds it.
function restorer<Row extends object>(row: Row): () => void {
  const before = { ...row };
  return () => Object.assign(row, before);
}

function popper(list: unknown[]): () => void {
  return () => list.pop();
}

/** What a table needs of a `Map`. */
export interface Keyed<Key, Row> {
  readonly size: number;
  get(key: Key): Row | undefined;
  has(key: Key): boolean;
  set(key: Key, row: Row): unknown;
  delete(key: Key): unknown;
  keys(): IterableIterator<Key>;
  values(): IterableIterator<Row>;
  entries(): IterableIterator<[Key, Row]>;
}

/** Rows by key, in no particular order. A row whose order matters carries a number to sort by. */
export class Table<Key extends string | number, Row> {
  constructor(
    private readonly journal: Journal,
    private readonly byKey: Keyed<Key, Row> = new Map(),
  ) {}

  get size(): number {
    return this.byKey.size;
  }

  get(key: Key): Row | undefined {
    return this.byKey.get(key);
  }

  has(key: Key): boolean {
    return this.byKey.has(key);
  }

  set(key: Key, row: Row): void {
    if (this.journal.isOpen) this.remember(key);
    this.byKey.set(key, row);
  }

  /** The row of a key, which is made if there is none. */
  ensure(key: Key, make: () => Row): Row {
    const row = this.byKey.get(key) ?? make();
    if (!this.byKey.has(key)) this.set(key, row);
    return row;
  }

  delete(key: Key): void {
    if (this.journal.isOpen) this.remember(key);
    this.byKey.delete(key);
  }

  keys(): IterableIterator<Key> {
    return this.byKey.keys();
  }

  rows(): IterableIterator<Row> {
    return this.byKey.values();
  }

  entries(): IterableIterator<[Key, Row]> {
    return this.byKey.entries();
  }

  private remember(key: Key): void {
    const before = this.byKey.get(key);
    this.journal.onRollBack(() => {
      this.byKey.delete(key);
      if (before !== undefined) this.byKey.set(key, before);
    });
  }
}

/** A table as data that JSON can hold. */
export type SavedTable = readonly (readonly [key: string | number, row: unknown])[];

/** For a table whose rows are not plain data. */
export interface Codec<Key extends string | number, Row> {
  save(table: Table<Key, Row>): SavedTable;
  /** A row is left out if its rule is not in the policy. */
  load(saved: SavedTable, table: Table<Key, Row>): void;
}
