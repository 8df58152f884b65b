/** How a statement, or a line of a block, is written. */
export interface Form {
  readonly spelling: string;
  /** The keywords that may come after its first word. */
  readonly keywords: readonly string[];
}

const CLAIM = "can cannot only nobody in and at most";
const CONDITION = "and or not";

const FORMS: ReadonlyMap<string, readonly [string, string]> = new Map([
  ["include", ['include "FILE"', ""]],
  ["use", ['use "FILE"', ""]],
  ["action", ["action NAME, NAME in GROUP", "in"]],
  ["resource", ["resource NAME, NAME in GROUP", "in"]],
  ["category", ["category NAME, NAME in CATEGORY when CONDITION", `in for permissions obligations when ${CONDITION}`]],
  ["principal", ["principal NAME, NAME in CATEGORY with ATTRIBUTE = VALUE", "in with"]],
  ["permit", ["permit CATEGORY to ACTION RESOURCE", "to"]],
  ["ban", ["ban CATEGORY to ACTION RESOURCE", "to"]],
  ["forbid", ["forbid CATEGORY to ACTION RESOURCE", "to"]],
  ["event", ["event NAME($x) = SUBJECT ACTION RESOURCE where CONDITION", `in where ${CONDITION}`]],
  [
    "obligation",
    [
      "obligation NAME: CATEGORY must ACTION RESOURCE after EVENT before EVENT within DURATION",
      "any except must after before within by",
    ],
  ],
  ["on", ["on EVENT { EFFECT }", "granted"]],
  ["assert", ["assert PRINCIPAL can ACTION RESOURCE", CLAIM]],
  ["test", ['test "NAME" { … }', ""]],
  ["log", ['log "GLOB" { FIELD = COLUMN }', ""]],
  ["skip", ["skip where CONDITION", `where other lines ${CONDITION}`]],
  ["attempt", ["attempt where CONDITION", `where ${CONDITION}`]],
  ["line", ['line "TEMPLATE"', ""]],
  ["columns", ["columns NAME, NAME", ""]],
  ["assign", ["assign PRINCIPAL to CATEGORY", "to"]],
  ["unassign", ["unassign PRINCIPAL from CATEGORY", "from"]],
  ["set", ["set PRINCIPAL.ATTRIBUTE = VALUE", ""]],
  ["revoke", ["revoke permit CATEGORY to ACTION RESOURCE", "permit ban forbid to"]],
  ["run", ["run NAME", ""]],
  ["at", ["at TIME SUBJECT ACTION RESOURCE with ATTRIBUTE = VALUE", "with"]],
  ["expect", ["expect OBLIGATION STATE for PRINCIPAL", `pending fulfilled violated for no ${CLAIM}`]],
]);

export function formOf(firstWord: string): Form | undefined {
  const [spelling, keywords] = FORMS.get(firstWord) ?? [];
  return spelling === undefined ? undefined : { spelling, keywords: keywords ? keywords.split(" ") : [] };
}
