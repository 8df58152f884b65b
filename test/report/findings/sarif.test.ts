import schema from "@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json";
import Ajv from "ajv";
import draft4 from "ajv/lib/refs/json-schema-draft-04.json";
import { expect, test } from "vitest";
import { cbaco, folderWith } from "../../support/cli.js";

const validate = new Ajv({ schemaId: "id", format: "full", logger: false }).addMetaSchema(draft4).compile(schema);

const UNTIDY = `action read
resource rec, "[a](b){0}"
category top
category low in top
principal ann in low, top
permit top to read rec
`;

function sarifOf(files: Record<string, string>) {
  const log = cbaco("check . --format sarif", folderWith(files)).json();
  validate(log);
  expect(validate.errors).toBeNull();
  return log.runs[0];
}

test("the schema refuses what is not SARIF", () => {
  expect(validate({ version: "2.1.0", runs: [{ results: [] }] })).toBe(false);
});

test("is valid with no result, and has help for each rule", () => {
  const { results, tool } = sarifOf({ "empty.cbaco": "" });
  expect(results).toEqual([]);
  expect(tool.driver.rules.find(({ id }) => id === "cycle").help.markdown).toContain("```cbaco");
});

test("has places, paths and fixes", () => {
  const { results, tool } = sarifOf({ "a b/é.cbaco": UNTIDY, "typo.cbaco": "category staff\nprincipal x in staf" });
  expect(results.map(({ ruleIndex }) => tool.driver.rules[ruleIndex].id)).toEqual([
    "unused",
    "redundant",
    "undeclared",
  ]);
  const [unused, redundant, undeclared] = results;
  expect(unused.message.text).toContain("\\[a\\](b){{0}}");
  expect(redundant.locations[0].physicalLocation).toEqual({
    artifactLocation: { uri: "a%20b/%C3%A9.cbaco" },
    region: { startLine: 5, startColumn: 23, endLine: 5, endColumn: 26 },
  });
  expect(redundant.relatedLocations).toHaveLength(2);
  expect(redundant.fixes[0].artifactChanges[0].replacements).toEqual([
    { deletedRegion: { startLine: 5, startColumn: 21, endLine: 5, endColumn: 26 }, insertedContent: { text: "" } },
  ]);
  expect(undeclared.fixes[0].artifactChanges[0].replacements[0].insertedContent.text).toBe("staff");
});
