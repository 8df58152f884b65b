// Decides which of a file's columns give the fields that no `log` statement describes: by `--map`, or by their names.
import { foldName } from "../../files/table/rows.js";
import { CbacoError } from "../../source/error.js";
import { nfc } from "../../source/normal-form.js";
import { listed, quoted } from "../../source/wording.js";
import { LIFECYCLE_ATTRIBUTE } from "../lifecycle.js";
import { type EventOptions, FIELDS, type Field } from "../options.js";
import { listing } from "./column-errors.js";
import type { Column, Columns } from "./columns.js";

const ALIASES: Readonly<Record<Field, readonly string[]>> = {
  subject: ["subject", "subj", "principal", "user", "actor"],
  action: ["action", "act", "verb"],
  resource: ["resource", "obj", "object"],
  time: ["time", "timestamp", "date", "@timestamp"],
};

/** The first that is found wins. Folded, like all the names here. */
const PROCESS_MINING: Readonly<Record<Field, readonly string[]>> = {
  subject: ["org:resource", "resource"],
  action: ["concept:name", "activity"],
  resource: ["case:concept:name", "caseid"],
  time: ["time:timestamp", "completetimestamp"],
};

/** XES's attribute for how far an activity has come, and what exports to CSV call it. */
const LIFECYCLE = [LIFECYCLE_ATTRIBUTE, "lifecycletransition"];
const SHORT_LIFECYCLE = ["lifecycle", "lifecycleid"];

export interface Mapping {
  /** Several columns are joined. None means that the file has no such column, or none so far. */
  readonly fields: Readonly<Record<Field, readonly Column[]>>;
  /** For each wanted attribute: its column, or the field that it names. */
  readonly attributes: readonly (Column | Field | undefined)[];
  /** The column that says whether an activity completed, unless it is a part of the action. */
  readonly lifecycle: Column | undefined;
  /** The fields that are needed, are to be guessed, and have no column. */
  readonly missing: readonly Field[];
  /** The columns that `--map` names, and that the file lacks. */
  readonly absent: readonly { readonly field: Field; readonly column: string }[];
}

/** The folded names of the columns that could give a field. */
export function namesFor(field: Field, { map = {} }: EventOptions): string[] {
  const mapped = map[field] ? [map[field], ...map[field].split("+")] : [];
  return [...ALIASES[field], ...PROCESS_MINING[field], ...mapped.map((name) => foldName(nfc(name)))];
}

/** The folded names of the other columns that a mapping may take. */
export function attributeNames({ attributes }: EventOptions): string[] {
  return [...attributes.map(({ name }) => foldName(name)), ...LIFECYCLE, ...SHORT_LIFECYCLE];
}

export class Mapper {
  /** @param described The fields that a `log` statement gives, and the folded names of the columns that it takes. */
  constructor(
    private readonly path: string,
    private readonly columns: Columns,
    private readonly options: EventOptions,
    private readonly described: { readonly fields: readonly Field[]; readonly columns: readonly string[] },
  ) {}

  /** The mapping for the columns so far. Throws if there are two candidates for something. */
  map(): Mapping {
    const { map = {} } = this.options;
    const { candidates: all } = this.columns;
    const fields: Record<Field, readonly Column[]> = { subject: [], action: [], resource: [], time: [] };
    const absent: Mapping["absent"][number][] = [];
    for (const field of FIELDS) {
      const parts = map[field] ? this.partsOf(nfc(map[field])) : [];
      fields[field] = parts.flatMap((part) => this.named(part) ?? []);
      for (const column of parts) if (!this.named(column)) absent.push({ field, column });
    }
    const taken = new Set(Object.values(fields).flat());
    const among = (names: readonly string[]): Column[] =>
      all.filter((each) => names.includes(each.folded) && !taken.has(each) && !this.isDescribed(each));
    const open = FIELDS.filter((field) => map[field] === undefined && !this.described.fields.includes(field));
    const has = (name: string): boolean => all.some((column) => column.folded === name);
    const plain = open.every((field) => among([field]).length > 0);
    const mining = !FIELDS.every(has) && PROCESS_MINING.action.some(has);
    for (const field of open) {
      const preferred = mining ? PROCESS_MINING[field] : plain ? [field] : [];
      const candidates =
        preferred.map((name) => among([name])).find((each) => each.length > 0) ?? among(ALIASES[field]);
      const exact = plain ? candidates.filter((column) => column.name === field) : [];
      fields[field] = exact.length === 1 ? exact : candidates;
      if (fields[field].length > 1) throw this.twoCandidates(field, candidates);
      for (const column of fields[field]) taken.add(column);
    }
    const lifecycle = all.find(
      ({ folded }) => LIFECYCLE.includes(folded) || (mining && SHORT_LIFECYCLE.includes(folded)),
    );
    return {
      fields,
      attributes: this.options.attributes.map(({ name }) => this.attribute(name, fields)),
      lifecycle: lifecycle && fields.action.includes(lifecycle) ? undefined : lifecycle,
      missing: open.filter((field) => fields[field].length === 0 && !this.options.unusedFields?.includes(field)),
      absent,
    };
  }

  /** What was taken for each field that has not its plain name and was not mapped by the user. */
  guesses({ fields }: Mapping): string[] {
    return FIELDS.flatMap((field) => {
      const [column] = fields[field];
      const guessed = column && column.folded !== field && this.options.map?.[field] === undefined;
      return guessed ? [`${quoted(column.name)} as the ${field}`] : [];
    });
  }

  /** A column with a field's own name may give that field besides what a `log` takes it for. */
  private isDescribed({ folded }: Column): boolean {
    return this.described.columns.includes(folded) && !FIELDS.includes(folded as Field);
  }

  private partsOf(name: string): string[] {
    return this.named(name) ? [name] : name.split("+").map((part) => part.trim());
  }

  private attribute(name: string, fields: Mapping["fields"]): Column | Field | undefined {
    // In a process-mining log `Resource` is the subject, and `resource` must still mean the field.
    const field = FIELDS.find((each) => each === foldName(name));
    const column = field === name ? undefined : this.named(name);
    if (!column) return field;
    return FIELDS.find((each) => fields[each].length === 1 && fields[each][0] === column) ?? column;
  }

  private named(name: string): Column | undefined {
    const folded = foldName(name);
    const alike = this.columns.candidates.filter((column) => column.folded === folded);
    const exact = alike.filter((column) => column.name === name);
    const found = exact.length > 0 ? exact : alike;
    if (found.length < 2) return found[0];
    throw new CbacoError(`${this.path} has several columns that could be ${quoted(name)}: ${namesOf(found)}`, {
      hint: exact.length > 0 ? "rename all but one" : "spell it exactly as one of them",
    });
  }

  private twoCandidates(field: Field, candidates: readonly Column[]): CbacoError {
    const apart = ["date", "time"].every((name) => candidates.some((column) => column.folded === name));
    const example = apart ? "date+time" : (candidates[0] as Column).name;
    return new CbacoError(`${this.path} has several columns that could be the ${field}: ${namesOf(candidates)}`, {
      hint: `choose with --map, as in ${quoted(`--map ${field}=${example}`)}; ${listing(this.columns.names)}`,
    });
  }
}

/**
 * Whether the events made under the old mapping would be the same under the new: it only adds columns that no earlier
 * record had.
 */
export function extendsMapping(mapping: Mapping, old: Mapping, isNew: (column: Column) => boolean): boolean {
  const keeps = (now: Column | Field | undefined, then: Column | Field | undefined): boolean =>
    now === then || (then === undefined && typeof now === "object" && isNew(now));
  const sameFields = FIELDS.every((field) => {
    const [now, then] = [mapping.fields[field].filter((column) => !isNew(column)), old.fields[field]];
    return now.length === then.length && now.every((column, index) => column === then[index]);
  });
  const sameAttributes = old.attributes.every((source, index) => keeps(mapping.attributes[index], source));
  return sameFields && sameAttributes && keeps(mapping.lifecycle, old.lifecycle);
}

function namesOf(columns: readonly Column[]): string {
  return listed(columns.map(({ name }) => quoted(name)));
}
