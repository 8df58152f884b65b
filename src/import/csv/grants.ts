import type { Table, TableRow } from "../../files/table/read-table.js";
import { counted, quoted } from "../../source/wording.js";
import type { Warning } from "../imported.js";
import type { Effect } from "../outline.js";
import { DENIAL, Sheet } from "./sheet.js";

export interface Grant {
  readonly effect: Effect;
  /** At least one of the user and the role is not empty. */
  readonly user: string;
  readonly role: string;
  readonly action: string;
  readonly resource: string;
}

/** The action of a table that only names permissions. */
const ONLY_ACTION = "use";
const HEADER = "its header should be like `role,action,resource` or `user,permission`";
const YES = /^(yes|y|true|1|x)$/i;
const NO = /^(no|n|false|0)$/i;
const APPROVAL = /^(allow|allowed|permit|permitted|grant|granted)$/i;

export function readGrants(table: Table): { grants: Grant[]; warnings: Warning[] } {
  const sheet: Sheet = new Sheet(table);
  const role = sheet.find("role");
  const user = sheet.find("user");
  const holder = role ?? user ?? sheet.lacks("role or user", HEADER);
  const effectOf = effectReader(sheet);
  const { action, resource } = requestColumns(sheet);
  const warnings = sheet.leftOver("if it holds the effect, name it `effect`; otherwise remove it");
  const grants: Grant[] = [];
  const leftOut: number[] = [];
  for (const row of table.rows) {
    if (sheet.cell(row, user) === "") sheet.filled(row, holder);
    const effect = effectOf(row);
    if (effect === undefined) {
      leftOut.push(row.line);
      continue;
    }
    grants.push({
      effect,
      user: sheet.cell(row, user),
      role: sheet.cell(row, role),
      action: action === undefined ? ONLY_ACTION : sheet.filled(row, action),
      resource: sheet.filled(row, resource),
    });
  }
  if (leftOut.length > 0) {
    warnings.push({
      message: `${table.path}:${leftOut[0]}: left out ${counted(leftOut.length, "row that says", "rows that say")} no`,
      hint: "another role may still grant it; to refuse it whatever else is granted, write `deny`",
    });
  }
  return { grants, warnings };
}

/** A permission stands in for whichever of the action and the resource is missing. */
function requestColumns(sheet: Sheet): { action: number | undefined; resource: number } {
  const action = sheet.find("action");
  const resource = sheet.find("resource");
  if (resource === undefined) return { action, resource: sheet.find("permission") ?? sheet.lacks("resource", HEADER) };
  const verb = action ?? sheet.find("permission");
  // A column under an unknown header may well hold the actions.
  if (verb === undefined && sheet.unclaimed().length > 0) sheet.lacks("action", HEADER);
  return { action: verb, resource };
}

/** A row has no effect if it says `no`: one role's lack of a right must not take away what another grants. */
function effectReader(sheet: Sheet): (row: TableRow) => Effect | undefined {
  const effect = sheet.find("effect");
  const denied = sheet.find("denied");
  const unclear = (row: TableRow, column: number, hint: string): never =>
    sheet.refuse(row, `cannot tell what ${quoted(sheet.filled(row, column))} under ${sheet.title(column)} means`, hint);
  return (row: TableRow): Effect | undefined => {
    const denial = sheet.cell(row, denied);
    if (YES.test(denial) || DENIAL.test(denial)) return "forbid";
    if (denied !== undefined && denial !== "" && !NO.test(denial)) return unclear(row, denied, "write `yes` or `no`");
    if (effect === undefined) return "permit";
    const word = sheet.cell(row, effect);
    if (APPROVAL.test(word) || YES.test(word)) return "permit";
    if (DENIAL.test(word)) return "forbid";
    return NO.test(word) ? undefined : unclear(row, effect, "write `allow` or `deny`");
  };
}
