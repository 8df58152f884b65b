import fc from "fast-check";
import { expect, test } from "vitest";
import { shareOut } from "../../../src/report/audit/quota.js";

test("no room is wasted, and a group that is cut gets as much as any other, within one", () => {
  fc.assert(
    fc.property(fc.array(fc.nat(50)), fc.nat(200), (sizes, room) => {
      const shares = shareOut(sizes, room);
      const sum = (all: number[]) => all.reduce((a, b) => a + b, 0);
      expect(sum(shares)).toBe(Math.min(room, sum(sizes)));
      for (const [at, share] of shares.entries()) {
        expect(share).toBeLessThanOrEqual(sizes[at]);
        if (share < sizes[at]) expect(share).toBeGreaterThanOrEqual(Math.max(...shares) - 1);
      }
    }),
  );
});
