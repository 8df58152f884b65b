// One way to read a file's rows: by one `log` statement, by one known kind, or by the names of the columns alone.
import { foldName } from "../../files/table/rows.js";
import { CbacoError } from "../../source/error.js";
import { nearest } from "../../source/suggest.js";
import { listed, quoted } from "../../source/wording.js";
import type { PlainLog } from "../../syntax/policy/log-description.js";
import type { Conventions } from "../conventions.js";
import { type EventOptions, FIELDS, type Field, settingsOf, withDefaults } from "../options.js";
import type { OrderOfDates } from "../times/date-order.js";
import { TimeReader } from "../times/time-reader.js";
import { insteadOf, noColumnFor, type Samples } from "./column-errors.js";
import { itemsOf } from "./columns.js";
import { columnsOf, DescribedRows } from "./described.js";
import { EventMaker, type FileFacts } from "./event-maker.js";
import { extendsMapping, Mapper, type Mapping } from "./mapping.js";

/** A column that the user named. One file of many may lack it, but not all of them. */
export interface NamedColumn {
  /** The same in each file. */
  readonly key: string;
  /** What to say if no file has it. None if this file does. */
  readonly problem?: { readonly message: string; readonly hint: string; readonly fatal: boolean };
}

export interface InterpretedFile extends FileFacts {
  readonly name: string;
  readonly order: OrderOfDates;
  readonly neighbour: Conventions["neighbour"];
}

export class Interpreter {
  /** None while the columns so far do not make an event. */
  maker: EventMaker | undefined;
  /** How many rows it was given, and the line of the first. */
  rows = 0;
  firstLine = 0;
  /** A later record changed the mapping, so earlier ones were misread. */
  revised = false;
  readonly times: TimeReader;
  readonly options: EventOptions;
  private readonly described: DescribedRows | undefined;
  /** None for a known kind, which leaves nothing to guess. */
  private readonly mapper: Mapper | undefined;
  private mappedColumns = -1;

  constructor(
    readonly log: PlainLog | undefined,
    prefix: string,
    flags: EventOptions,
    private readonly file: InterpretedFile,
  ) {
    const settings = settingsOf(log);
    // The flag is for some other file of the history: a known kind has one format of time.
    const own = log?.kind === undefined ? flags : { ...flags, timeFormat: undefined };
    this.options = withDefaults(own, settings);
    this.times = new TimeReader(this.options, file.decimals, file.order, file.neighbour);
    this.described = log && new DescribedRows(log, file.columns, prefix, this.times.clock("date"));
    this.described?.derive();
    if (log?.kind !== undefined) return;
    // Making a maker tells the columns what it wants, which the reader of XES must know before its first event.
    new EventMaker(undefined, this.described, this.times, this.options, file);
    const fields = FIELDS.filter((field) => log?.fields[field]);
    const columns = fields.flatMap((field) => this.sourcesOf(field).flat()).map(foldName);
    this.mapper = new Mapper(file.name, file.columns, this.options, { fields, columns });
  }

  /** Keeps `maker` up with the columns that the file has shown. */
  update(): void {
    const { candidates, nested } = this.file.columns;
    if (this.mappedColumns === candidates.length || (this.maker && !this.mapper)) return;
    const added = candidates.slice(Math.max(0, this.mappedColumns));
    this.mappedColumns = candidates.length;
    const before = this.maker?.mapping;
    const mapping = this.usableMapping();
    if (mapping && this.rows > 0) {
      // An earlier record may have had an object where this one has a field's value.
      const extended =
        before && extendsMapping(mapping, before, (each) => added.includes(each) && !nested.has(each.folded));
      this.revised ||= !extended;
    }
    const usable = mapping !== undefined || !this.mapper;
    this.maker = usable ? new EventMaker(mapping, this.described, this.times, this.options, this.file) : undefined;
  }

  /** Whether a field has no column so far. */
  get incomplete(): boolean {
    return !this.maker || (this.maker.mapping?.missing.length ?? 0) > 0;
  }

  /**
   * Call this once all the columns are known. It throws if they do not give the fields.
   * @returns What was taken for each field that had to be guessed, if any did.
   */
  checkColumns(samples: Samples): string | undefined {
    const mapping = this.mapper?.map();
    if (!mapping) return undefined;
    // Part of a time or an action would be read in place of the whole, so no file may lack one.
    const needed = this.namedColumns().find(
      ({ key, problem }) => problem?.fatal && /^--map (?:action|time) /.test(key),
    );
    if (needed?.problem) throw new CbacoError(needed.problem.message, needed.problem);
    if (mapping.missing.length > 0) {
      const taken = FIELDS.flatMap((field) => [
        ...mapping.fields[field].map(({ name }) => name),
        ...this.sourcesOf(field).flat(),
      ]);
      const unfit = this.log
        ? []
        : (this.options.logs ?? []).filter(({ tests }) => !tests.only).map(({ glob }) => glob);
      throw noColumnFor(this.file.name, mapping.missing, samples, taken, unfit);
    }
    const guesses = this.mapper?.guesses(mapping) ?? [];
    return guesses.length > 0 ? `took ${listed(guesses)}` : undefined;
  }

  /** The columns that give a field, or that its first source reads. */
  columnsOf(field: Field): readonly string[] {
    return this.sourcesOf(field)[0] ?? this.maker?.mapping?.fields[field].map(({ name }) => name) ?? [];
  }

  /** The columns that `--map` and the `log` statement name. */
  namedColumns(): NamedColumn[] {
    const { log, described, mapper, options } = this;
    const { name: path, columns } = this.file;
    if (!mapper) return [];
    const named = (key: string, absent: string | undefined, by: string, fatal: boolean): NamedColumn => {
      if (absent === undefined) return { key };
      const message = `${path} has no column ${quoted(absent)}, which ${by}`;
      return { key, problem: { message, hint: insteadOf(absent, columns.names), fatal } };
    };
    const { absent } = mapper.map();
    const lacks = (name: string): boolean =>
      !!described && !described.isMade(name) && !described.lookup(name).found && !described.lookup(itemsOf(name)).found;
    const statement = `the \`log\` at ${log?.place}`;
    const ofFields = [...FIELDS, "groups" as const, "id" as const].flatMap((field) => {
      const mapped = options.map?.[field as Field];
      const parts = mapped?.split("+").map((part) => part.trim()) ?? [];
      const gone = (part: string): string | undefined =>
        absent.find((each) => each.field === field && each.column === part)?.column;
      if (mapped !== undefined)
        return parts.map((part) => named(`--map ${field} ${part}`, gone(part), `--map names for the ${field}`, true));
      const lacking = this.sourcesOf(field).map((source) => source.find(lacks));
      if (lacking.length === 0) return [];
      const first = lacking.includes(undefined) ? undefined : lacking[0];
      return named(
        `${field} ${statement}`,
        first,
        `${statement} names for the ${field}`,
        FIELDS.includes(field as Field),
      );
    });
    const choices = [
      ...Object.values(log?.fields ?? {}).flat(),
      ...(log?.derivations ?? []).flatMap((each) => (each.kind === "let" ? each.choice : [])),
    ];
    const tests = [...Object.values(log?.tests ?? {}).flat(), ...choices.flatMap(({ where }) => where ?? [])];
    const split = (log?.derivations ?? []).flatMap((each) => (each.kind === "split" ? each.column : []));
    // JSON leaves out a key that has no value, so there a column's absence is suspect only beside one that is nearly it.
    const tested = [...new Set([...tests.flatMap(columnsOf), ...split])].filter(
      (name) => !lacks(name) || columns.hasHeader || nearest(name, columns.names) !== undefined,
    );
    const ofTests = tested.map((name) =>
      named(`test ${statement} ${name}`, lacks(name) ? name : undefined, `${statement} tests`, columns.hasHeader),
    );
    return [...ofFields, ...ofTests];
  }

  /** The columns of each source that the `log` has for a field. */
  private sourcesOf(field: keyof PlainLog["fields"]): (readonly string[])[] {
    if (this.options.map?.[field as Field] !== undefined) return [];
    return this.log?.fields[field]?.flatMap(({ sources }) => sources.map(({ columns }) => columns)) ?? [];
  }

  /** A later record may bring the column that clears things up. If none does, `checkColumns` reports the fault. */
  private usableMapping(): Mapping | undefined {
    try {
      const mapping = this.mapper?.map();
      const has = (field: Field): boolean => !!mapping?.fields[field].length || this.sourcesOf(field).length > 0;
      return has("action") && has("time") ? mapping : undefined;
    } catch (error) {
      if (error instanceof CbacoError) return undefined;
      throw error;
    }
  }
}
