// Periods and calendars in their compiled form. Times are in microseconds.
import type { Span } from "../source/source.js";
import type * as ast from "../syntax/policy/ast.js";

/** From midnight, on the wall clock. The end is a whole day for `"24:00"`. */
export type OpenHours = readonly [start: number, end: number];

export interface Calendar {
  readonly name: string;
  /** None means the history's zone. */
  readonly zone: string | undefined;
  /** For each day of the week from Monday, its hours in order, none touching another. Some day has some. */
  readonly week: readonly (readonly OpenHours[])[];
  /** In days since 1970-01-01. */
  readonly closed: ReadonlySet<number>;
  readonly statement: ast.CalendarStatement;
}

export type Period = { readonly calendar: Calendar | undefined; readonly span: Span } & (
  | { readonly kind: "duration"; readonly microseconds: number }
  | { readonly kind: "dates"; readonly count: number; readonly unit: ast.Dates["unit"] }
);

/** How old the events of a look-back may be. A range includes both its ends. */
export type Window = Period | { readonly kind: "range"; readonly from: number; readonly to: number };

/** The length of a period that is the same whenever it starts, and so needs no dates. */
export function fixedLength(period: Period | undefined): number | undefined {
  return period?.kind === "duration" && !period.calendar ? period.microseconds : undefined;
}
