const SERIAL_OF_1970 = 25_569;

/** A spreadsheet's date, in days since 1900, as milliseconds since 1970. Finer digits are rounding noise. */
export function serialToMilliseconds(serial: number): number {
  return Math.round((serial - SERIAL_OF_1970) * 86_400_000);
}
