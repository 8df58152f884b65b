import fc from "fast-check";
import { ACTIONS, CATEGORIES, PRINCIPALS, RESOURCES, worlds } from "./worlds.js";

/** Rules of a user's own, which change a policy in every way that leaves it one. */
const RULES = `
${["P", "C", "A", "R"]
  .map((type) => {
    const ports = type === "C" ? ["Main", "In", "Out"] : ["Main"];
    const free = type === "A" || type === "R" ? `unless x: Pr, n -- x` : "";
    const unowed = type === "A" || type === "R" ? `unless x: Pr, o: O, n -- x, x -- o` : "";
    return `
rule create${type}($name) { unless known: ${type} { ent == $name } add n: ${type} { ent = $name } }
rule remove${type}($name) { match n: ${type} { ent == $name } ${free} delete n blackhole n }
rule rename${type}($name, $new) {
  match n: ${type} { ent == $name }
  unless known: ${type} { ent == $new }
  ${unowed}
  set n.ent = $new
}
rule merge${type}($name, $into) {
  match n: ${type} { ent == $name }, m: ${type} { ent == $into }
  ${unowed}
  delete n
  ${ports.map((port) => `bridge n.${port} -> m.${port}`).join(" ")}
}`;
  })
  .join("")}
rule assign($p, $c) { match p: P { ent == $p }, c: C { ent == $c } add c -- p { type = "PC" } }
rule unassign($p) { match p: P { ent == $p }, c: C, link: p -- c delete link }
rule include($c, $d, $auth) {
  match c: C { ent == $c }, d: C { ent == $d }
  add c.Out -- d.In { type = "CC", auth = $auth, obl = true }
}
rule exclude($c) { match c: C { ent == $c }, d: C, link: c.Out -- d.In delete link }
rule group($r, $s) { match r: R { ent == $r }, s: R { ent == $s } add r -- s { type = "RR" } }
rule ungroup($r) { match r: R { ent == $r }, s: R, link: r -> s delete link }
rule grant($c, $a, $r, $auth) {
  match c: C { ent == $c }, a: A { ent == $a }, r: R { ent == $r }
  add x: Pr, x -- a { type = "PrA" }, x -- r { type = "PrR" }, c -- x { type = "CPr", auth = $auth }
}
rule revoke($c) { match c: C { ent == $c }, x: Pr, link: c -- x delete link }
rule flip($c) { match c: C { ent == $c }, x: Pr, link: c -- x { auth == "A" } set link.auth = "F" }
rule oblige($c) { match c: C { ent == $c }, o: O unless c -- o add c -- o { type = "CO" } }
rule release($c) { match c: C { ent == $c }, o: O, link: c -- o delete link }
rule promote($p) { match p: P { ent == $p } set p.years = 10 }
`;

const NAMES = {
  P: [...PRINCIPALS, "new", "s-7"],
  C: [...CATEGORIES, "c9", "f/1", "f/2"],
  A: [...ACTIONS, "b1"],
  R: [...RESOURCES, "d/13", "elsewhere"],
};
const { P, C, A, R } = NAMES;
const plain = (names) => names.filter((name) => !name.endsWith("*"));
const call = (rule, ...lists) =>
  fc
    .tuple(...lists.map((list) => fc.constantFrom(...list)))
    .map((values) => `${rule}(${JSON.stringify(values).slice(1, -1)})`);

const calls = fc.oneof(
  ...Object.entries(NAMES).flatMap(([type, names]) => [
    call(`create${type}`, plain(names)),
    call(`remove${type}`, names),
    call(`rename${type}`, plain(names), plain(names)),
    call(`merge${type}`, names, names),
  ]),
  call("assign", P, C),
  call("unassign", P),
  call("include", C, C, [true, false]),
  call("exclude", C),
  call("group", R, R),
  call("ungroup", R),
  call("grant", C, A, R, ["A", "A", "B", "F"]),
  ...["revoke", "flip", "oblige", "release"].map((rule) => call(rule, C)),
  call("promote", P),
);

/** Worlds in which two schemes also set off a few of those rules. */
export const rewrittenWorlds = fc
  .tuple(worlds, fc.noBias(fc.array(fc.array(calls, { minLength: 1, maxLength: 4 }), { minLength: 2, maxLength: 2 })))
  .map(([world, scripts]) => {
    const reactions = scripts.map(
      (_, i) => `on e${i}(_, _${world.policy.schemes[i].due ? ", _" : ""}) { run s${i} }\n`,
    );
    const strategies = scripts.map((each, i) => `strategy s${i} { ${each.map((one) => `try(${one})`).join("; ")} }\n`);
    return {
      ...world,
      text: `${world.text}use "rules.strat"\n${reactions.join("")}`,
      rules: RULES + strategies.join(""),
    };
  });
