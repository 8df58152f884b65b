import { figure } from "../../../source/wording.js";
import { type Child, element, fill } from "../../page/browser/dom.js";
import type { Cell } from "../packing.js";
import { downloadCsv, type Fields } from "./download.js";
import { sortedBy } from "./sorting.js";

const ON_A_PAGE = 15;

/** A printout has more rows of a table that the reader has filtered. */
const MOST_PRINTED = { whole: 50, filtered: 500 };

export interface Column<Row> {
  readonly title: string;
  /** What it is sorted by, and unless there is a `cell`, what it shows. Text can be searched for. */
  value(row: Row): Cell;
  cell?(row: Row): Child;
  /** The column is left out if it applies to no row. */
  applies?(row: Row): boolean;
}

/** A menu that keeps the rows with one value. It is left out if all rows agree. */
export interface Facet<Row> {
  readonly title: string;
  value(row: Row): Cell;
}

/** The rows behind a bar of a chart. */
export interface Narrowing<Row> {
  readonly label: string;
  /** How many there are in the whole log. */
  readonly total: number;
  readonly source: HTMLElement | SVGElement;
  keeps(row: Row): boolean;
}

export interface TablePlan<Row> {
  /** What the rows are, as in "duties". It also names the exported file. */
  readonly name: string;
  readonly rows: readonly Row[];
  readonly columns: readonly Column<Row>[];
  readonly facets: readonly Facet<Row>[];
  readonly fields: Fields<Row>;
  /** Stands between the filters and the table, and is redrawn for the rows that pass. */
  overview?(rows: readonly Row[]): Child;
  open?(row: Row): void;
}

/** Rows to filter, sort and export. Only one page of them is ever in the document. */
export class DataTable<Row> {
  private sorted: readonly Row[];
  private passing: readonly Row[] = [];
  private first = 0;
  private readonly words = new Map<Row, string>();
  private readonly search: HTMLInputElement;
  private readonly menus: (readonly [Facet<Row>, HTMLSelectElement])[];
  private readonly overview = element("div");
  private readonly body = element("tbody");
  private readonly cutNote = element("p", { class: "left-out" });
  private readonly columns: readonly Column<Row>[];
  private narrowing: Narrowing<Row> | undefined;
  private readonly narrowingNote = element("p", { class: "narrowing", tabindex: -1, hidden: "" });
  private readonly status = element("span", { role: "status" });
  private readonly previous = button("Previous", () => this.turn(-ON_A_PAGE));
  private readonly next = button("Next", () => this.turn(ON_A_PAGE));

  constructor(
    private readonly host: HTMLElement,
    private readonly plan: TablePlan<Row>,
  ) {
    this.sorted = plan.rows;
    this.columns = plan.columns.filter(({ applies }) => !applies || plan.rows.some(applies));
    this.search = element("input", {
      type: "search",
      placeholder: "Search names",
      "aria-label": `Search ${plan.name}`,
    });
    this.menus = plan.facets
      .map((facet) => [facet, menuOf(facet, plan.rows)] as const)
      .filter(([, menu]) => menu.length > 2);
    const save = button("Export CSV", () => downloadCsv(plan.name, plan.fields, this.passing));
    const filters = element(
      "div",
      { class: "filters screen-only" },
      this.search,
      this.menus.map(([, menu]) => menu),
      save,
    );
    filters.addEventListener("input", () => this.filter());
    const head = element(
      "thead",
      {},
      element(
        "tr",
        {},
        this.columns.map((column) => this.heading(column)),
      ),
    );
    const table = element("table", { class: "stacking", "aria-label": plan.name }, head, this.body);
    const pager = element(
      "div",
      { class: "pager" },
      this.status,
      element("span", { class: "screen-only" }, this.previous, this.next),
    );
    fill(host, filters, this.narrowingNote, this.overview, this.cutNote, table, pager);
    addEventListener("beforeprint", () => this.print());
    addEventListener("afterprint", () => this.turn(0));
    this.filter();
  }

  /** Takes the place of every other filter, so that the rows are the bar's. */
  narrow(narrowing: Narrowing<Row> | undefined): void {
    this.narrowing = narrowing;
    this.search.value = "";
    for (const [, menu] of this.menus) menu.selectedIndex = 0;
    this.filter();
    this.narrowingNote.hidden = !narrowing;
    if (!narrowing) return;
    const { label, total, source } = narrowing;
    const held = this.passing.length;
    const back = (): void => {
      source.scrollIntoView({ block: "center" });
      source.focus();
    };
    const clear = (): void => {
      this.narrow(undefined);
      this.search.focus();
    };
    fill(
      this.narrowingNote,
      element(
        "span",
        {},
        element("strong", {}, label),
        held < total && ` This page has rows for ${figure(held)} of these ${figure(total)}.`,
      ),
      element("span", { class: "screen-only" }, button("Back to the chart", back), " ", button("Show all", clear)),
    );
    this.host.parentElement?.scrollIntoView();
    this.narrowingNote.focus({ preventScroll: true });
  }

  private print(): void {
    const most = this.passing.length < this.plan.rows.length ? MOST_PRINTED.filtered : MOST_PRINTED.whole;
    this.show(0, most);
    fill(
      this.cutNote,
      `Only the first ${most} rows are printed. The rest are in the HTML file, which exports them as CSV.`,
    );
    this.cutNote.hidden = this.passing.length <= most;
  }

  private heading(column: Column<Row>): HTMLElement {
    const sort = (): void => {
      const descending = heading.ariaSort === "ascending";
      for (const other of heading.parentElement?.children ?? []) other.removeAttribute("aria-sort");
      heading.setAttribute("aria-sort", descending ? "descending" : "ascending");
      this.sorted = sortedBy(this.plan.rows, column.value, descending);
      this.filter();
    };
    const heading: HTMLElement = element("th", { scope: "col" }, button(column.title, sort));
    return heading;
  }

  private filter(): void {
    const terms = this.search.value.normalize().toLowerCase().split(/\s+/).filter(Boolean);
    const chosen = this.menus
      .filter(([, menu]) => menu.selectedIndex > 0)
      .map(([facet, menu]) => [facet, menu.value] as const);
    this.passing = this.sorted.filter(
      (row) =>
        (this.narrowing?.keeps(row) ?? true) &&
        chosen.every(([facet, value]) => facet.value(row) === value) &&
        terms.every((term) => this.wordsOf(row).includes(term)),
    );
    fill(this.overview, this.plan.overview?.(this.passing));
    this.turn(-this.first);
  }

  private wordsOf(row: Row): string {
    let words = this.words.get(row);
    if (words === undefined) {
      words = this.columns
        .map(({ value }) => value(row))
        .filter((value) => typeof value === "string")
        .join(" ")
        .toLowerCase();
      this.words.set(row, words);
    }
    return words;
  }

  private turn(by: number): void {
    this.first += by;
    this.previous.disabled = this.first === 0;
    this.next.disabled = this.first + ON_A_PAGE >= this.passing.length;
    this.next.hidden = this.previous.hidden = this.passing.length <= ON_A_PAGE;
    this.cutNote.hidden = true;
    this.show(this.first, ON_A_PAGE);
  }

  private show(first: number, count: number): void {
    const { passing, plan } = this;
    const rows = passing.slice(first, first + count);
    fill(
      this.body,
      rows.map((row) => this.line(row)),
    );
    const range =
      rows.length === 0
        ? "No rows"
        : `Rows ${figure(first + 1)}–${figure(first + rows.length)} of ${figure(passing.length)}`;
    const filters = [
      this.narrowing?.label,
      this.search.value.trim(),
      ...this.menus.map(([, menu]) => menu.value),
    ].filter(Boolean);
    const filtered = filters.length > 0 && `, filtered from ${figure(plan.rows.length)} by “${filters.join("”, “")}”`;
    fill(this.status, range, filtered);
  }

  private line(row: Row): HTMLElement {
    const { open } = this.plan;
    const cells = this.columns.map(({ title, value, cell }, at) => {
      const content = cell ? cell(row) : String(value(row) ?? "–");
      const holder =
        open && at === 0
          ? element("button", { class: "plain", "aria-haspopup": "dialog" }, content)
          : element("div", {}, content);

      return element("td", { class: wrapping(value(row)), "data-title": title }, holder);
    });
    const line = element("tr", { class: open && "opens" }, cells);
    line.addEventListener("click", ({ target }) => {
      if (!(target instanceof HTMLAnchorElement)) open?.(row);
    });
    return line;
  }
}

/** The class that says where a cell may break: anywhere in a long word, nowhere in a short one, or between words. */
function wrapping(cell: Cell): string {
  if (typeof cell !== "string") return "short";
  return /\S{17}/.test(cell) ? "long" : cell.includes(" ") ? "short" : "whole";
}

function menuOf<Row>({ title, value }: Facet<Row>, rows: readonly Row[]): HTMLSelectElement {
  const options = [...new Set(rows.map(value))]
    .filter((each) => typeof each === "string")
    .sort()
    .map((each) => element("option", { value: each }, each));
  return element("select", { "aria-label": title }, element("option", { value: "" }, `${title}: all`), options);
}

function button(text: string, act: () => void): HTMLButtonElement {
  const made = element("button", {}, text);
  made.addEventListener("click", act);
  return made;
}
