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
  /** The items of each wanted attribute that is a list in this event, at the same places as `values`. None is empty text. */
  readonly lists?: readonly (readonly string[] | undefined)[];
  /** Present if the log says that the event did not complete, unless attempts are kept as ordinary events. */
  readonly attempt?: Attempt;
  /** Categories that the log puts the subject in, for this event's decision alone. */
  readonly groups?: readonly string[];
  /** Whether the system that wrote the log allowed the request. It never decides; it is only compared. */
  readonly allowed?: boolean;
}

export interface Attempt {
  /** The attributes that mark it. To a scheme or an obligation that tests one of them, it is an ordinary event. */
  readonly marks: readonly string[];
  /** With `--attempts skip`: it opens and closes no duty, fires no reaction and is no breach. */
  readonly skipped: boolean;
}

/** An attribute that a policy reads. */
export interface WantedAttribute {
  readonly name: string;
  /** It is compared with a number or by order, so `9,6` in a file with decimal commas must read as `9.6`. */
  readonly numeric: boolean;
  /** It gives a `by` deadline, so its dates are in the same order and format as the events' times. */
  readonly time: boolean;
  /** `matches` tests it, so the policy expects that it may be a list. */
  readonly list?: boolean;
}

/** A history's own kind of time. */
export interface Clock {
  readonly kind: "seconds" | "date";
  /** Where its days begin and end, as `--timezone` names it. UTC if absent. */
  readonly zone?: string;
  /**
   * Reads a time as the history's own are read, in microseconds. As a `deadline`, a date with no time of day is that
   * day's last microsecond. As a `date`, it is read even if the history counts seconds.
   */
  read(text: string, as?: "deadline" | "date"): number | undefined;
}

/** What takes a history's events, in time order. */
export interface EventSink {
  feed(event: HistoryEvent): void;
}
