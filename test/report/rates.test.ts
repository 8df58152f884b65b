import { expect, test } from "vitest";
import { complianceWithLate, dutyCompliance, neverCompliance, percent } from "../../src/report/simulation/rates.js";

test("rounding never makes a rate all or none", () => {
  const parts = [0, 1, 50_000, 87_500, 99_999, 100_000];
  expect(parts.map((part) => percent(part, 100_000))).toEqual(["0%", "<0.1%", "50.0%", "87.5%", ">99.9%", "100%"]);
  expect(percent(0, 0)).toBe("-");
});

test("pending and cancelled duties count neither way, and a late one is not compliant", () => {
  const totals = { duties: 20, fulfilled: 6, violated: 4, late: 3, pending: 7, cancelled: 3, invalid: 0 };
  expect([dutyCompliance(totals), complianceWithLate(totals)]).toEqual(["60.0%", "90.0%"]);
  expect(neverCompliance({ judged: 8, breaches: 2 })).toBe("75.0%");
});
