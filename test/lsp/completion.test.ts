import fc from "fast-check";
import { expect, test } from "vitest";
import { compile } from "../../src/compile/compile.js";
import { policyPlace } from "../../src/lsp/completion/policy-place.js";
import { Source } from "../../src/source/source.js";
import { CLINIC, editorOn } from "../support/editor.js";
import { policyText } from "../support/policy-text.js";

/** Completes at the `|` of some text that is added to a file. */
async function completer(file) {
  const editor = await editorOn(CLINIC);
  const items = async (added) => {
    await editor.type(file, `${CLINIC[file]}/**/\n${added.replace("|", "")}`);
    return (await editor.ask("completion", file, `/**/\n${added}`)).items;
  };
  return {
    editor,
    items,
    labels: async (added) =>
      (await items(added))
        .map(({ label }) => label)
        .sort()
        .join(" "),
  };
}

test("offers what fits on a half-written line", async () => {
  const { labels } = await completer("main.cbaco");
  const cases = {
    "|": "action assert ban calendar category event forbid include log names never obligation on permit principal resource test use",
    "permit |": "doctor staff",
    "permit [staff,\n  do|": "doctor staff",
    "permit staff |": "to",
    "permit to |": "to",
    "permit staff to |\naction later": "later read write",
    "permit staff to [read, write] |": '"record/*" chart',
    "principal cy |": "in with",
    "principal cy in |": "doctor staff",
    "category new|": "doctor staff",
    "category a in staff for |": "obligations permissions",
    "obligation o: staff must read chart after |": "opened",
    "obligation o: staff must read chart after opened($self, $r) before opened($|": "$r $self",
    'event e($a) = $a read "x/${|': "a",
    "event e = $a _ _ where not ($a in |": "$a doctor staff",
    "on opened($w, _) {\n  |\n}": "assign ban forbid permit revoke run set unassign",
    "on opened($w, _) { assign | to staff }": "$w ann bob",
    "on opened($w, _) {\nprincipal cy in |": "doctor staff",
    'test "t" {\n  at 1h ann |': "read write",
    'test "t" {\n  expect sign |': "breached can cancelled cannot fulfilled pending violated",
    'test "t" {\n  expect sign pending for |': "ann bob",
    "obligation o: |": "$self any anyone doctor staff",
    "obligation o: anyone must read chart within 3 |": "day days month months week weeks year years",
    "calendar desk {}\nobligation o: anyone must read chart within 3 days in |": "desk",
    "obligation o: anyone must read chart paused from opened(_, _) |": "until",
    "never n: |": "opened",
    "never n: opened($w, _) where earlier(opened($w, _) |": "since where within",
    "never n: opened($w, _) where sum($r of |": "opened",
    "never n: opened(_, _)\ntest t { expect no n |": "breached cancelled for fulfilled pending violated",
    "on |": "granted opened violated",
    "on violated |": "sign",
    "obligation o: staff must read $r after opened($self, $r)\non violated o { unassign $|": "$r $self",
    "calendar c {\n  |\n}": "closed open zone",
    "calendar c { open [mon, |": "fri mon sat sun thu tue wed",
    'log "*" {\n  action = a\n  ties = |': "input reverse",
    'log "*" { timezone = |': expect.stringContaining('"Asia/Tokyo"'),
    'log "*" { time = "a" as t|': expect.stringContaining("text"),
    'log "*" {\n  |': expect.stringMatching(/attempt .*skip .*subject .*timezone/),
    "assert only |": "can cannot doctor staff",
    'include "|': '"parts/people.cbaco"',
    "use |": '"rules.strat"',
    "// permit |": "",
    "/* permit\n| */": "",
    "/* permit |": "",
  };
  for (const [added, wanted] of Object.entries(cases)) expect(await labels(added), added).toEqual(wanted);
  expect(await labels("obligation o: staff must read chart\n  af|")).toMatch(/after .*before .*within/);
  expect(await labels("on opened(_, _) { run |")).toMatch(/auxPC.* tidy/);
});

test("replaces the whole of a string, closed or not", async () => {
  const { editor, items } = await completer("main.cbaco");
  for (const added of ['permit staff to read "rec|"', 'permit staff to read "rec|', "permit staff to read rec|"]) {
    const { textEdit, filterText } = (await items(added)).find(({ label }) => label.includes("record"));
    const text = editor.edited({ changes: { [editor.uri("main.cbaco")]: [textEdit] } })["main.cbaco"];
    expect(text.split("\n").at(-1)).toBe('permit staff to read "record/*"');
    expect(filterText.startsWith(/(\S+)\|/.exec(added)[1])).toBe(true);
  }
});

test("offers rules, strategies, node types and ports in a strategy file", async () => {
  const { labels } = await completer("rules.strat");
  expect(await labels("; one(|")).toMatch(/^(?!.*tidy).*auxPC.* drop/);
  expect(await labels("; #|")).toMatch(/^(?!.*drop).*tidy/);
  expect(await labels("strategy s { |")).toMatch(/drop .*repeat .*tidy/);
  expect(await labels("rule r { match c: |")).toMatch(/\bC .*\bP\b/);
  expect(await labels("rule r { match c: C, c.|")).toBe("In Main Out");
  expect(await labels("rule r($n) { match c: C\n |")).toMatch(/^\$n .* c delete/);
  expect(await labels("// |")).toBe("");
});

test("cuts a long list to what has been typed", async () => {
  const names = Array.from({ length: 3000 }, (_, n) => `u${n}`);
  const editor = await editorOn({ "a.cbaco": `principal ${names.join(", ")}\nassert u299` });
  expect((await editor.ask("completion", "a.cbaco", "assert |")).items).toHaveLength(500);
  const { isIncomplete, items } = await editor.ask("completion", "a.cbaco", "assert u299|");
  expect([isIncomplete, items.length]).toEqual([true, 11]);
});

test("expects each name of a random policy as the kind that the compiler takes it for", () => {
  const nothing = { identity: (path) => path, read: (path) => new Source(path, "") };
  let names = 0;
  fc.assert(
    fc.property(policyText, ({ text }) => {
      const source = new Source("a.cbaco", text);
      compile(source, nothing, (kind, { start }, declares) => {
        if (declares) return;
        names++;
        expect([...policyPlace(source, start).slots], text.slice(0, start)).toContain(kind);
      });
    }),
  );
  expect(names).toBeGreaterThan(100);
});
