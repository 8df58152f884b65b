import type { Table } from "../../files/table/read-table.js";
import { setAt } from "../../source/multimap.js";
import type { Warning } from "../imported.js";
import { Sheet } from "./sheet.js";

/** The roles that each user or role is in. */
export interface Links {
  readonly roles: ReadonlyMap<string, ReadonlySet<string>>;
  readonly warnings: readonly Warning[];
}

export const NO_LINKS: Links = { roles: new Map(), warnings: [] };

export function readMembers(table: Table): Links {
  const sheet = new Sheet(table);
  const hint = "its header should be like `user,role`";
  const role = sheet.find("role") ?? sheet.lacks("role", hint);
  return readLinks(sheet, sheet.find("user") ?? sheet.lacks("user", hint), role);
}

export function readHierarchy(table: Table): Links {
  const sheet = new Sheet(table);
  const hint = "its header should be like `role,parent`, where the role gets all that its parent may do";
  const parent = sheet.find("parent") ?? sheet.lacks("parent", hint);
  return readLinks(sheet, sheet.find("child") ?? sheet.lacks("role", hint), parent);
}

function readLinks(sheet: Sheet, lower: number, upper: number): Links {
  const warnings = sheet.leftOver("remove the rows that should not count, or else the column");
  const roles = new Map<string, Set<string>>();
  for (const row of sheet.table.rows) {
    const above = setAt(roles, sheet.filled(row, lower));
    const role = sheet.cell(row, upper);
    if (role !== "") above.add(role);
  }
  return { roles, warnings };
}
