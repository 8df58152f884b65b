import { foldName } from "../files/table/rows.js";
import { CbacoError } from "../source/error.js";
import { nfc } from "../source/normal-form.js";
import { nearest } from "../source/suggest.js";
import { listed, quoted } from "../source/wording.js";
import { FIELDS, type Field, type ReplayOptions } from "./options.js";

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

const MOST_LISTED = 60;

export interface Column {
  readonly name: string;
  readonly folded: string;
  readonly slot: number;
}

export interface Mapping {
  /** Several columns are joined. None means that the file has no such column, or none so far. */
  readonly fields: Readonly<Record<Field, readonly Column[]>>;
  /** For each wanted attribute: its column, or the field that it names. */
  readonly attributes: readonly (Column | Field | undefined)[];
}

/** The folded names of the columns that could give a field. */
export function fieldNames({ map = {} }: ReplayOptions): Set<string> {
  const usual = FIELDS.flatMap((field) => [...ALIASES[field], ...PROCESS_MINING[field]]);
  return new Set([...usual, ...Object.values(map).flatMap((name) => [name, ...name.split("+")].map(foldedInNfc))]);
}

function foldedInNfc(name: string): string {
  return foldName(nfc(name));
}

/** Decides which of a file's columns give the fields and the wanted attributes. */
export class Mapper {
  constructor(
    private readonly path: string,
    /** Those that could matter. Like `names`, it grows as a file with no header is read. */
    private readonly columns: readonly Column[],
    /** All columns, or the first many, for messages. */
    private readonly names: ReadonlySet<string>,
    private readonly options: ReplayOptions,
  ) {}

  /** Throws if there are two candidates for something. Until the columns are `complete`, there may be none. */
  map(complete: boolean): Mapping {
    const { map = {} } = this.options;
    const fields: Record<Field, readonly Column[]> = { subject: [], action: [], resource: [], time: [] };
    for (const field of FIELDS) if (map[field]) fields[field] = this.mapped(field, nfc(map[field]), complete);
    const taken = new Set(Object.values(fields).flat());
    const among = (names: readonly string[]): Column[] =>
      this.columns.filter((column) => names.includes(column.folded) && !taken.has(column));
    const open = FIELDS.filter((field) => map[field] === undefined);
    const has = (name: string): boolean => this.columns.some((column) => column.folded === name);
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
    const missing = open.filter((field) => fields[field].length === 0);
    if (complete && missing.length > 0) throw this.noCandidate(missing);
    return { fields, attributes: this.options.attributes.map(({ name }) => this.attribute(name, fields)) };
  }

  /** What was taken for each field that has not its plain name and was not mapped by the user. */
  guesses({ fields }: Mapping): string[] {
    return FIELDS.flatMap((field) => {
      const [column] = fields[field];
      const guessed = column && column.folded !== field && this.options.map?.[field] === undefined;
      return guessed ? [`${quoted(column.name)} as the ${field}`] : [];
    });
  }

  private mapped(field: Field, name: string, complete: boolean): Column[] {
    const whole = this.named(name);
    if (whole) return [whole];
    const parts = name.split("+").map((part) => part.trim());
    const missing = parts.find((part) => !this.named(part));
    if (missing === undefined) return parts.map((part) => this.named(part) as Column);
    if (!complete) return [];
    const near = nearest(missing, this.names);
    throw new CbacoError(`${this.path} has no column ${quoted(missing)}, which --map names for the ${field}`, {
      hint: near === undefined ? this.listing() : `did you mean ${quoted(near)}?`,
    });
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
    const alike = this.columns.filter((column) => column.folded === folded);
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
      hint: `choose with --map, as in ${quoted(`--map ${field}=${example}`)}; ${this.listing()}`,
    });
  }

  private noCandidate(missing: readonly Field[]): CbacoError {
    const flags = missing.map((field) => `--map ${field}=COLUMN`).join(" ");
    const optional = missing.length === 1 && (missing[0] === "subject" || missing[0] === "resource");
    const none = optional ? `, or \`--map ${missing[0]}=\` if there is none` : "";
    const unsplit = this.names.size <= 2 ? "; --delimiter says what separates the cells" : "";
    return new CbacoError(`${this.path} has no column for the ${listed(missing)}; ${this.listing()}`, {
      hint: `say which to take with \`${flags}\`${none}${unsplit}`,
    });
  }

  private listing(): string {
    return this.names.size === 0
      ? "it has none"
      : `its columns are ${listed([...this.names].map(quoted), MOST_LISTED)}`;
  }
}

function namesOf(columns: readonly Column[]): string {
  return listed(columns.map(({ name }) => quoted(name)));
}
