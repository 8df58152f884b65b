import { expect, test } from "vitest";
import { CLINIC, editorOn, lines } from "../support/editor.js";

async function hoverer(files) {
  const editor = await editorOn(files);
  return async (file, place) => (await editor.ask("hover", file, place))?.contents.value;
}

test("shows members, rights and holders", async () => {
  const hover = await hoverer(CLINIC);
  expect(await hover("parts/people.cbaco", "st|aff")).toMatchInlineSnapshot(`
    "category \`staff\`

    Members (2): \`ann\` and \`bob\`

    Granted:
    - \`read\` on \`chart\`"
  `);
  expect(await hover("main.cbaco", "0h a|nn")).toMatchInlineSnapshot(`
    "principal \`ann\`

    Categories (2): \`doctor\` and \`staff\`

    Granted, except where denied:
    - \`read\` on \`chart\` and \`record/*\`
    - \`write\` on \`record/*\`

    Denied:
    - \`write\` on \`record/sealed\`

    Obligations: \`sign\`"
  `);
  expect(await hover("main.cbaco", "record/se|aled")).toMatchInlineSnapshot(`
    "resource \`record/sealed\`

    Granted to:
    - \`read\`: \`ann\`
    - \`write\`: none"
  `);
  expect(await hover("main.cbaco", "record/|7")).toMatchInlineSnapshot(`
    "resource \`record/7\`

    Granted to:
    - \`read\`: \`ann\`
    - \`write\`: \`ann\`"
  `);
  expect(await hover("main.cbaco", "action r|ead")).toMatchInlineSnapshot(`
    "action \`read\`

    Granted to:
    - \`chart\`: \`ann\` and \`bob\`
    - \`record/*\`: \`ann\`
    - \`record/sealed\`: \`ann\`"
  `);
  expect(await hover("main.cbaco", "expect s|ign")).toMatchInlineSnapshot(`
    "\`\`\`cbaco
    obligation sign: doctor must write "record/\${p}"
      after opened($self, $p)
    \`\`\`

    Categories: \`doctor\`

    Holders: \`ann\`"
  `);
  expect(await hover("main.cbaco", "run t|idy")).toMatchInlineSnapshot(`
    "\`\`\`strat
    strategy tidy { try(one(drop("nobody"))) }
    \`\`\`"
  `);
  expect(await hover("main.cbaco", "per|mit")).toBeUndefined();
});

test("a ban passes up, and a permit that is overridden is not shown as granted", async () => {
  const text = lines(
    "action a",
    "resource r",
    "category wide",
    "category narrow in wide",
    "permit wide to a r",
    "ban narrow to a r",
  );
  expect(await (await hoverer({ "a.cbaco": text }))("a.cbaco", "wi|de")).toMatch(
    /Granted nothing.\n\nDenied:\n- `a` on `r`$/,
  );
});

test("answers nothing about a policy that does not compile", async () => {
  const hover = await hoverer({ "a.cbaco": lines("category c", "forbid c to") });
  expect(await hover("a.cbaco", "category |c")).toBe(
    "category `c`\n\nMembers and rights are shown once the policy compiles.",
  );
});

test("answers for each policy that shares a file, and leaves out what a test file adds", async () => {
  const hover = await hoverer({
    "shared.cbaco": "category c\n",
    "a.cbaco": lines('include "shared.cbaco"', "principal ann in c"),
    "b.cbaco": lines('include "shared.cbaco"', "principal bob in c"),
    "a.test.cbaco": lines('include "a.cbaco"', "principal dummy in c"),
  });
  expect(await hover("shared.cbaco", "category |c")).toMatch(
    /`a.cbaco`\n\nMembers: `ann`\n.*`b.cbaco`\n\nMembers: `bob`\n/s,
  );
  expect(await hover("a.test.cbaco", "in |c")).toContain("Members (2): `ann` and `dummy`");
});

test("is short on a huge policy, and keeps names as text", async () => {
  const many = Array.from({ length: 5000 }, (_, n) => `n${n}`).join(", ");
  const hover = await hoverer({
    "a.cbaco": lines(
      "category c",
      `principal "\`[a](b)\\n# c", ${many} in c`,
      "action all",
      `action ${many} in all`,
      "resource top",
      `resource ${many} in top`,
      "permit c to all top",
    ),
  });
  const category = await hover("a.cbaco", "category |c");
  expect(category).toContain("Members (5,001): `` `[a](b)\\n# c ``, `n0`,");
  expect(category).toContain("and 4,989 more");
  expect((await hover("a.cbaco", "resource t|op")).length).toBeLessThan(3000);
});
