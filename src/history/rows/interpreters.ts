// The interpreters of one file: one for each kind of record that it holds.
import { detached } from "../../source/detached.js";
import { CbacoError } from "../../source/error.js";
import type { Value } from "../../source/event.js";
import type { PlainLog } from "../../syntax/policy/log-description.js";
import { type EventOptions, FIELDS } from "../options.js";
import type { Nature, Slots } from "../readers/records.js";
import { type InterpretedFile, Interpreter } from "./interpreter.js";
import { type Recognised, Recogniser } from "./recogniser.js";

const ACTION_AND_TIME = [FIELDS.indexOf("action"), FIELDS.indexOf("time")];

export class Interpreters {
  /** For the records that no `only where` takes. */
  readonly plain: Interpreter;
  /** That of the last record. */
  last: Interpreter;
  /** A record was taken for a known kind, and the file has since shown a column for each field, as a plain log has. */
  revised = false;
  /** Some record of a known kind could yet prove to be a plain one that lacks a field. */
  private hasLookalikes = false;
  private lastRecognised: Recognised;
  private readonly recogniser: Recogniser;
  private readonly all = new Map<Recognised, Interpreter>();
  /** A value of each column, for the message if a field has none. */
  private readonly samples = new Map<string, Value>();

  constructor(
    logs: readonly PlainLog[],
    private readonly flags: EventOptions,
    private readonly file: InterpretedFile,
  ) {
    this.recogniser = new Recogniser(logs, flags, file.columns);
    this.lastRecognised = this.recogniser.otherwise;
    this.plain = this.add(this.lastRecognised);
    this.last = this.plain;
  }

  /** Those that have been given a row. */
  used(): Interpreter[] {
    return [...this.all.values()].filter(({ rows }) => rows > 0);
  }

  of(slots: Slots): Interpreter {
    const recognised = this.recognise(slots);
    if (recognised !== this.lastRecognised) {
      this.lastRecognised = recognised;
      this.last = this.all.get(recognised) ?? this.add(recognised);
    }
    return this.last;
  }

  /** It may make more columns wanted. */
  natureOf(slots: Slots): Nature {
    const interpreter = this.of(slots);
    interpreter.update();
    const { maker } = interpreter;
    if (interpreter !== this.plain) return maker && !maker.isSkipped(slots) ? "recognised" : "likely";
    return (maker?.hasActionAndTime(slots) ?? this.recogniser.hasFields(slots, ACTION_AND_TIME))
      ? "likely"
      : "no event";
  }

  /** Among records of a known kind, one that is nothing is a bad row, and no reason to doubt the file's columns. */
  isStray({ log }: Interpreter, slots: Slots): boolean {
    return !log && this.used().length > 0 && !this.recogniser.hasFields(slots, ACTION_AND_TIME);
  }

  takeSamples(slots: Slots): void {
    slots.forEach((value, slot) => {
      const name = this.file.columns.wanted[slot];
      if (name === undefined || value === undefined || value === "" || this.samples.has(name)) return;
      this.samples.set(name, typeof value === "string" ? detached(value.slice(0, 100)) : value);
    });
  }

  /**
   * Throws if the file's columns do not give an interpreter its fields.
   * @param alone No other file could have a column that this one lacks.
   * @returns What was taken for each field that had to be guessed, if any did.
   */
  checkColumns(interpreter: Interpreter, alone: boolean): string | undefined {
    const lacking = alone ? interpreter.namedColumns().find(({ problem }) => problem?.fatal)?.problem : undefined;
    if (lacking) throw new CbacoError(lacking.message, lacking);
    if (!interpreter.maker && interpreter.rows > 0 && this.used().length > 1) {
      const cause = "this record is not of the kind of the others, nor of another that cbaco knows";
      throw new CbacoError(`${this.file.name}:${interpreter.firstLine}: ${cause}`);
    }
    const names = interpreter.incomplete ? [...this.file.columns.names] : [];
    return interpreter.checkColumns(new Map(names.map((name) => [name, this.samples.get(name)])));
  }

  /** A blank field does not turn a row of a plain log into one of a kind whose columns it happens to have. */
  private recognise(slots: Slots): Recognised {
    const { recogniser, plain } = this;
    const recognised = recogniser.recognise(slots);
    const isLookalike = recognised.log?.kind !== undefined && recogniser.countFields(slots) > 1;
    if (!isLookalike && !this.hasLookalikes) return recognised;
    plain.update();
    const columns = FIELDS.flatMap((field) => plain.maker?.mapping?.fields[field] ?? []);
    if (columns.length < FIELDS.length) {
      this.hasLookalikes = true;
      return recognised;
    }
    this.revised ||= this.hasLookalikes;
    const filled = columns.filter(({ slot }) => slots[slot] !== undefined);
    return isLookalike && filled.length > 1 ? recogniser.otherwise : recognised;
  }

  private add(recognised: Recognised): Interpreter {
    const interpreter = new Interpreter(recognised.log, recognised.prefix, this.flags, this.file);
    this.all.set(recognised, interpreter);
    return interpreter;
  }
}
