// The form of each statement, as hints quote it.
/** How a statement, or a line of a block, is written. */
export interface Form {
  readonly spelling: string;
  /** The keywords that may come after its first word. */
  readonly keywords: readonly string[];
}

const CLAIM = "can cannot only nobody in and at most";
const PERIOD = "days weeks months years";
const CONDITION = "and or not matches earlier last count distinct sum of within since where";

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
      "obligation NAME: CATEGORY must ACTION RESOURCE after EVENT before EVENT within PERIOD",
      `any except must after before unless by paused from until ${CONDITION} ${PERIOD}`,
    ],
  ],
  ["never", ["never NAME: EVENT where CONDITION unless CONDITION", `unless ${CONDITION} ${PERIOD}`]],
  ["calendar", ["calendar NAME { … }", ""]],
  ["zone", ['zone "Asia/Tokyo"', ""]],
  ["open", ['open [mon, tue] "08:30" to "16:00"', "to"]],
  ["closed", ['closed "2030-01-01", "2030-05-01"', ""]],
  ["names", ["names kubernetes", ""]],
  ["on", ["on EVENT { EFFECT }", "granted violated"]],
  ["assert", ["assert PRINCIPAL can ACTION RESOURCE", CLAIM]],
  ["test", ['test "NAME" { … }', ""]],
  ["log", ['log "GLOB" { FIELD = COLUMN }', ""]],
  ["skip", ["skip where CONDITION", `where other lines ${CONDITION}`]],
  ["attempt", ["attempt where CONDITION", `where ${CONDITION}`]],
  ["line", ['line "TEMPLATE"', ""]],
  ["columns", ["columns NAME, NAME", ""]],
  ["assign", ["assign PRINCIPAL to CATEGORY for PERIOD", `to for ${PERIOD}`]],
  ["unassign", ["unassign PRINCIPAL from CATEGORY", "from"]],
  ["set", ["set PRINCIPAL.ATTRIBUTE = VALUE", ""]],
  ["revoke", ["revoke permit CATEGORY to ACTION RESOURCE", "permit ban forbid to"]],
  ["run", ["run NAME", ""]],
  ["at", ["at TIME SUBJECT ACTION RESOURCE with ATTRIBUTE = VALUE", "with"]],
  [
    "expect",
    ["expect OBLIGATION STATE for PRINCIPAL", `pending fulfilled violated cancelled breached for no ${CLAIM}`],
  ],
]);

export function formOf(firstWord: string): Form | undefined {
  const [spelling, keywords] = FORMS.get(firstWord) ?? [];
  return spelling === undefined ? undefined : { spelling, keywords: keywords ? keywords.split(" ") : [] };
}
