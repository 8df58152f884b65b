import { expect, test } from "vitest";
import { saysTheSame } from "../../../../src/analysis/checks/fix/same-meaning.js";
import { policyFrom } from "../../../support/policy.js";

const BASE = `action read, skim
resource rec, "r/*"
category top, other
category low in top
category "f/\${p}"
principal ann in low
permit top to read rec
ban top to skim rec
event a
event b
obligation o: top must read rec
`;

const isSame = (extra: string) => saysTheSame(policyFrom(BASE + extra).policy, policyFrom(BASE).policy);

test.each(["permit low to read rec", "category low in top for permissions", "obligation o: low must read rec"])(
  "sees that `%s` adds nothing",
  (extra) => expect(isSame(extra)).toBe(true),
);

test.each([
  "principal bob",
  "principal ann in other",
  "principal ann in top",
  "principal ann with n = 1",
  "category other in top for obligations",
  "category other when n > 1",
  'category "f/${p}" in top',
  "action skim in read",
  "permit other to read rec",
  "ban low to skim rec",
  'permit "f/${p}" to read "r/${p}"',
  "obligation o: other must read rec",
  "event a in b",
  "event a = _ _ _",
  "assert ann can read rec",
])("sees that `%s` adds something", (extra) => expect(isSame(extra)).toBe(false));
