// Rates of compliance, from totals alone. The terminal and the audit page give the same ones.
import type { Totals } from "../../simulate/duty-states.js";
import type { NeverTotals } from "../../simulate/nevers.js";

/** "87.5%", or "-" of nothing. Only all is "100%" and only none is "0%", so rounding never hides a fault. */
export function percent(part: number, whole: number): string {
  if (whole === 0) return "-";
  if (part === 0 || part === whole) return part === 0 ? "0%" : "100%";
  const rounded = ((100 * part) / whole).toFixed(1);
  return rounded === "100.0" ? ">99.9%" : rounded === "0.0" ? "<0.1%" : `${rounded}%`;
}

/** Of the duties that were fulfilled or violated. One that is pending or cancelled counts neither way. */
export function dutyCompliance({ fulfilled, violated }: Pick<Totals, "fulfilled" | "violated">): string {
  return percent(fulfilled, fulfilled + violated);
}

/** The same, if a duty that was done late counted as done. */
export function complianceWithLate({ fulfilled, violated, late }: Totals): string {
  return percent(fulfilled + late, fulfilled + violated);
}

export function neverCompliance({ judged, breaches }: NeverTotals): string {
  return percent(judged - breaches, judged);
}
