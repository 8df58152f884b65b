import { type Edit, type Span, textOf } from "../../../source/source.js";
import type * as ast from "../../../syntax/policy/ast.js";
import type { StatedEdge } from "../support/spans.js";
import { bracketsOf, countBefore, type Declaration, listsOf } from "./lists.js";
import { type Choice, dropped, kept, type Part, partsWithout } from "./parts.js";
import { StatementEditor } from "./statement-editor.js";

/** An edge that can go. */
export interface Removal extends StatedEdge {
  /** Whether its statement may be all that declares the edge's narrower end. */
  readonly declares?: boolean;
}

const NOTHING: Choice = { only: [] };

/** The edits that take some edges of one statement out, and leave all else that it says. */
export function editsRemoving(removals: readonly Removal[], comments: readonly Span[]): Edit[] {
  const { statement } = removals[0] as Removal;
  const lists = listsOf(statement);
  const positionsOf = ({ terms }: Removal): number[] =>
    terms.map((term, list) => countBefore(lists[list] ?? [], term.start));
  const removed = removals.map(positionsOf);
  const sizes = lists.map((items) => items.length);
  const parts = partsWithout(sizes, removed);
  const editor = new StatementEditor(statement, comments);
  if (statement.kind === "event") editScheme(editor, statement, parts);
  else if ("names" in statement) {
    const needed = removals.filter(({ declares }) => declares || saysMore(statement)).map(positionsOf);
    const only = orphans(removed, statement.parents.length, new Set(needed.map(([name]) => name)));
    editDeclaration(editor, statement, only.length > 0 ? [...parts, [{ only }, NOTHING]] : parts);
  } else editLists(editor, statement, parts);
  return editor.edits;
}

function saysMore(statement: Declaration): boolean {
  if (statement.kind === "principal") return statement.attributes.length > 0;
  return statement.kind === "category" && statement.when !== undefined;
}

/** The names that lose every parent, and must stay all the same. */
function orphans(removed: readonly number[][], parents: number, needed: ReadonlySet<number | undefined>): number[] {
  const lost = new Map<number, number>();
  for (const [name = 0] of removed) lost.set(name, (lost.get(name) ?? 0) + 1);
  return [...lost.keys()].filter((name) => lost.get(name) === parents && needed.has(name)).sort((a, b) => a - b);
}

function editScheme(editor: StatementEditor, statement: ast.SchemeDeclaration, parts: readonly Part[]): void {
  const { name, parameters, parents, pattern } = statement;
  const choice = parts[0]?.[0];
  if (choice) editor.dropItems(parents, dropped(choice, parents.length));
  else if (!pattern) editor.dropStatement();
  else editor.replace((parameters.at(-1) ?? name).end, (parents.at(-1) as Span).end, parameters.length > 0 ? ")" : "");
}

function editDeclaration(editor: StatementEditor, statement: Declaration, parts: readonly Part[]): void {
  const { kind, source, names, parents } = statement;
  const [[ownNames, ownParents] = [], ...others] = parts;
  if (!ownNames || !ownParents) {
    editor.dropStatement();
    return;
  }
  const only = statement.kind === "category" ? statement.only : undefined;
  const lastParent = (parents.at(-1) as Span).end;
  const clauseEnd = only ? editor.wordEnd(editor.wordEnd(lastParent)) : lastParent;
  editor.dropItems(names, dropped(ownNames, names.length));
  if (ownParents === NOTHING) editor.replace((names.at(-1) as Span).end, clauseEnd);
  else editor.dropItems(parents, dropped(ownParents, parents.length));
  const tail = source.text.slice(clauseEnd, statement.end);
  editor.append(
    others.map(([who = NOTHING, where = NOTHING]) => {
      const clause = where === NOTHING ? "" : ` in ${texts(parents, where).join(", ")}${only ? ` for ${only}` : ""}`;
      return `${kind} ${texts(names, who).join(", ")}${clause}${tail}`;
    }),
  );
}

function editLists(
  editor: StatementEditor,
  statement: ast.GrantStatement | ast.ObligationStatement,
  parts: readonly Part[],
): void {
  const [own, ...others] = parts;
  const lists = bracketsOf(statement);
  if (!own) editor.dropStatement();
  own?.forEach((choice, index) => {
    const list = lists[index] as ast.List<Span>;
    const gone = dropped(choice, list.items.length);
    const [last] = gone.length > 0 && gone.length === list.items.length - 1 ? texts(list.items, choice) : [];
    if (last !== undefined && needsNoBrackets(list, last)) editor.replace(list.start, list.end, last);
    else editor.dropItems(list.items, gone);
  });
  // An obligation has one list, so only a grant is ever split.
  editor.append(
    others.map((part) => {
      const [categories, actions, resources] = lists.map(({ items }, index) => {
        const chosen = texts(items, part[index] as Choice);
        return chosen.length === 1 ? chosen[0] : `[${chosen.join(", ")}]`;
      });
      return `${statement.kind} ${categories} to ${actions} ${resources}`;
    }),
  );
}

/** Without them the item could touch its neighbour, or be read as the keyword `any`. */
function needsNoBrackets({ source, start, end }: Span, item: string): boolean {
  return item !== "any" && /^\s+$/.test(source.text.charAt(start - 1) + source.text.charAt(end));
}

function texts(items: readonly Span[], choice: Choice): string[] {
  return kept(choice, items.length).map((position) => textOf(items[position] as Span));
}
