import { expect, test } from "vitest";
import { messagesOf } from "../../support/findings.js";

const HEAD = 'principal ida with grade = 3, site = "Leeds"\nevent e($w, $v) = $w _ $v\n';

test.each([
  ["category c when grdae < 2", ["no principal has `grdae`, and no effect sets it"]],
  ["category c when not team matches _", ["no principal has `team`, and no effect sets it"]],
  ["category c when team == 1\non e($w, _) { set $w.team = 1 }", []],
  ["category c when site > 2", ["`site` is compared with a number, but is given `Leeds`"]],
  ['category c when grade > 2\nprincipal jo with grade = "4"', []],
  ['category c when grade > 2\non e($w, _) { set $w.grade = "top" }', [expect.stringContaining("is given `top`")]],
  ['category c when site == "leeds"', ["no principal's `site` is `leeds`"]],
  ['category c when site == "Lagos"', []],
  ['category c when site == "leeds"\non e($w, $v) { set $w.site = $v }', []],
  ["category c when grade < 2\nprincipal jo with grad = 1", ["no `when` tests `grad`"]],
  ["category c when grade < 2\non e($w, _) { set $w.Grade = 1 }", ["no `when` tests `Grade`"]],
  ["event f = _ _ _ where colour == red", []],
])("%s", (text, expected) => {
  expect(messagesOf("unknown-attribute", HEAD + text)).toEqual(expected);
});
