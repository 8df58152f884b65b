/** Text is in NFC. A number that a double cannot hold exactly is kept as its text. */
export type Value = string | number | boolean;

export interface HistoryEvent {
  /** Its place in the input, from 1, whatever the sorting does. */
  readonly number: number;
  /** Whole microseconds. */
  readonly time: number;
  readonly subject: string | undefined;
  readonly action: string;
  readonly resource: string | undefined;
  /** The values of the wanted attributes, in their order. */
  readonly values: readonly (Value | undefined)[];
  /** All attributes, by their names in the file. Only when `keepFields` asks for them. */
  readonly fields?: ReadonlyMap<string, Value>;
}

/** An attribute that a policy reads. */
export interface WantedAttribute {
  readonly name: string;
  /** It is compared with a number or by order, so `9,6` in a file with decimal commas must read as `9.6`. */
  readonly numeric: boolean;
  /** It gives a `by` deadline, so its dates are in the same order and format as the events' times. */
  readonly time: boolean;
}

/** A history's own kind of time. */
export interface Clock {
  readonly kind: "seconds" | "date";
  /** Reads a `by` time or `--now` as the history's own times are read, in microseconds. */
  read(text: string): number | undefined;
}

/** What takes a history's events, in time order. */
export interface EventSink {
  feed(event: HistoryEvent): void;
}
