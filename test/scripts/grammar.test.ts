import { expect, test } from "vitest";
import { ebnf } from "../../scripts/grammar/ebnf.js";
import { policyLanguage, strategyLanguage } from "../../scripts/grammar/languages.js";

// `npm run grammar` runs these with --update, which writes the files.
test.each([
  ["cbaco", policyLanguage],
  ["strat", strategyLanguage],
])("grammar/%s.ebnf is what the parser reads", async (name, language) => {
  await expect(ebnf(language())).toMatchFileSnapshot(`../../grammar/${name}.ebnf`);
});

test("a token with no definition is refused", () => {
  expect(() => ebnf({ ...policyLanguage(), tokens: {} })).toThrow("the token END has no definition");
});
