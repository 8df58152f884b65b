// What one look-back knows of the past. Events are grouped by the variables that are bound outside the brackets, and
// each group has running totals, so a question costs the same however many events are in the window. Only an inner
// `where` or a template that mixes outer and local variables makes it look at each event of the group.
import { evaluate, type Facts, HOLDS, UNSURE } from "../../analysis/condition.js";
import { type Form, matchForm, noValues, type Values } from "../../compile/form.js";
import { slotsOf } from "../../compile/lower-condition.js";
import type { LookBack } from "../../compile/policy.js";
import { decimalIn, decimalText, plus, ZERO } from "../../source/decimal.js";
import { detached } from "../../source/detached.js";
import type { HistoryEvent, Value } from "../../source/event.js";
import { checkMemory } from "../../source/memory.js";
import { readNumber } from "../../source/number.js";
import type { Instance } from "../occurrence.js";
import type { Deadlines } from "../periods/deadlines.js";
import { joined } from "../schemes/references.js";
import type { Store } from "../store/store.js";
import { Entry, PastGroup, type PastRow } from "./past-group.js";

/** The most events that are named for one look-back. */
const MOST_EVENTS = 10;
const LESS_MEMORY = { instead: "give the look-back a window with `within`, or a shorter one" };

export interface PastContext {
  readonly store: Store;
  readonly deadlines: Deadlines;
  readonly facts: Facts;
  /** The answer for the current event hangs on a value that could not be compared or added. */
  unreadable(lookBack: LookBack, value?: string): void;
}

/** The events that a look-back finds. */
export interface Found {
  /** Each counts once for each set of the local variables' values. */
  readonly count: number;
  /** The numbers of the latest few, oldest first. */
  readonly events: readonly number[];
}

export class Past {
  /** The events of its `since`, as a look-back of their own. */
  readonly since: Past | undefined;
  /** The last instant at which an event of some time is in the window. None if there is no window. */
  readonly windowEnd: ((time: number) => number) | undefined;
  /** The time at which this run first needed its value. */
  firstAsked: number | undefined;
  private readonly leastAge: number;
  /** The outer variables that an argument gives by itself, and so that an event can be filed under. */
  private readonly keySlots: readonly number[];
  private readonly looksAtEach: boolean;
  /** Whether all questions about a group have the same `since` event, so that what came before it can be dropped. */
  private readonly dropsAtSince: boolean;
  private readonly groups = new Map<string, PastGroup>();
  /** With a window: all entries by age. Those before `oldest` have expired, and those from `youngest` on are too young. */
  private queue: Entry[] = [];
  private oldest = 0;
  private youngest = 0;
  private recordedPosition = -1;

  constructor(
    readonly lookBack: LookBack,
    readonly signature: string,
    private readonly context: PastContext,
  ) {
    const { scheme, window, since, where, outer } = lookBack;
    const isOuter = (slot: number): boolean => outer.includes(slot);
    const forms = scheme.arguments.filter((form): form is Form => form !== undefined);
    const read = where?.tests.flatMap(({ reads }) => reads).concat(where.binders.map(({ left }) => left)) ?? [];
    const inWhere = [...read.map(({ index }) => index), ...(where?.binders.flatMap(slotsOf) ?? [])];
    this.keySlots = [...new Set(forms.flatMap(({ slots }) => (slots.length === 1 ? slots.filter(isOuter) : [])))];
    this.looksAtEach = inWhere.some(isOuter) || forms.some(({ slots }) => slots.length > 1 && slots.some(isOuter));
    this.leastAge = window?.kind === "range" ? window.from : 0;
    this.windowEnd = window?.kind === "range" ? (time) => time + window.to : window && context.deadlines.of(window);
    const sinceSlots = since?.arguments.flatMap((form) => form?.slots ?? []) ?? [];
    this.dropsAtSince = sinceSlots.every((slot) => this.keySlots.includes(slot));
    // A `since` event that is older than the window cuts nothing off, so it need not be kept either.
    const sinceWindow = window?.kind === "range" ? { ...window, from: 0 } : window;
    const parts = { window: sinceWindow, since: undefined, where: undefined, value: undefined };
    this.since =
      since && new Past({ ...lookBack, ...parts, kind: "earlier", scheme: since }, `since ${signature}`, context);
  }

  /** Takes up a row that is in the store already. They must come in their order. */
  resume(row: PastRow): void {
    this.enter(row);
  }

  /** Notes the current event, once however often it is called. Attempts are not seen. */
  record(event: HistoryEvent, instances: readonly Instance[]): void {
    const position = this.context.store.counts.events;
    if (this.recordedPosition === position) return;
    this.recordedPosition = position;
    this.since?.record(event, instances);
    const { scheme, arguments: forms } = this.lookBack.scheme;
    let first: Instance | undefined;
    let seen: Set<string> | undefined;
    for (const instance of instances) {
      if (instance.scheme !== scheme || instance.attempted) continue;
      if (first) {
        // Instances that differ only where the reference has `_` count once.
        seen ??= new Set([namedValues(forms, first.values)]);
        if (seen.size === seen.add(namedValues(forms, instance.values)).size) continue;
      }
      first ??= instance;
      this.recordInstance(event, position, instance.values);
    }
  }

  /** What it comes to at a time, for the values of the outer variables. */
  valueAt(time: number, values: Readonly<Values>): Value | undefined {
    const { kind } = this.lookBack;
    const group = this.groupAt(time, values);
    if (group && (this.looksAtEach || !this.dropsAtSince)) return this.valueByLooking(time, values, group);
    if (kind === "earlier") return group !== undefined;
    if (kind === "last") return group?.last?.row.value;
    if (kind === "sum") return readNumber(decimalText(group?.sum ?? ZERO));
    return (kind === "count" ? group?.count : group?.valueCounts?.size) ?? 0;
  }

  /** The events behind `valueAt`: for `earlier` and `last`, only the latest. */
  foundAt(time: number, values: Readonly<Values>): Found {
    const group = this.groupAt(time, values);
    const takesOne = this.lookBack.kind === "earlier" || this.lookBack.kind === "last";
    const knowsCount = !this.looksAtEach && this.dropsAtSince;
    const events = new Set<number>();
    let count = 0;
    this.visit(time, values, group, ({ event, earlierEvents = [], times }) => {
      count += times;
      const latestFirst = takesOne ? [event] : [event, ...earlierEvents.toReversed()];
      for (const number of latestFirst) if (events.size < MOST_EVENTS) events.add(number);
      return !takesOne && (!knowsCount || events.size < MOST_EVENTS);
    });
    if (takesOne) count = events.size;
    else if (knowsCount) count = group?.count ?? 0;
    return { count, events: [...events].sort((a, b) => a - b) };
  }

  private recordInstance(event: HistoryEvent, position: number, given: Readonly<Values>): void {
    const { lookBack, looksAtEach, context } = this;
    const forms = lookBack.scheme.arguments;
    const values = noValues();
    for (let i = 0; i < forms.length; i++) {
      const form = forms[i];
      if (form && (!looksAtEach || form.slots.length <= 1) && !matchForm(form, given[i] as string, values)) return;
    }
    if (!looksAtEach && !this.meetsWhere(values)) return;
    const value = lookBack.value === undefined ? undefined : values[lookBack.value];
    if (lookBack.kind === "sum" && value !== undefined && !decimalIn(value)) {
      context.unreadable(lookBack, value);
      return;
    }
    const key = detached(this.keyOf(values));
    let row: PastRow = {
      order: context.store.progress.nextOrder++,
      lookBack: this.signature,
      key,
      position,
      time: event.time,
      event: event.number,
      times: 1,
      earlierEvents: undefined,
      value: looksAtEach || value === undefined ? undefined : detached(value),
      values: looksAtEach ? forms.map((form, i) => form && detached(given[i] as string)) : undefined,
    };
    if (this.windowEnd) this.moveWindow(event.time);
    else row = this.merged(row, this.groupAt(event.time, values));
    context.store.past.set(row.order, row);
    this.enter(row);
    checkMemory("the events that a look-back keeps", 1, LESS_MEMORY);
  }

  /** With no window nothing expires, so a new row takes the place of the one that is alike to it. */
  private merged(row: PastRow, group: PastGroup | undefined): PastRow {
    const { kind } = this.lookBack;
    const adds = kind === "count" || kind === "sum";
    const likeness = this.likeness(row);
    const old = likeness === undefined ? group?.last : group?.alike?.get(likeness);
    if (!old || (adds && !this.dropsAtSince)) return row;
    this.drop(old);
    if (!adds) return row;
    const { times, event, earlierEvents = [], value } = old.row;
    const sum = value && row.value && plus(decimalIn(value) ?? ZERO, decimalIn(row.value) ?? ZERO);
    return {
      ...row,
      times: times + 1,
      earlierEvents: [...earlierEvents.slice(2 - MOST_EVENTS), event],
      value: sum ? decimalText(sum) : undefined,
    };
  }

  /** None if all rows of a group are alike. */
  private likeness({ value, values }: PastRow): string | undefined {
    if (values) return namedValues(this.lookBack.scheme.arguments, values);
    return this.lookBack.kind === "distinct" ? value : undefined;
  }

  private enter(row: PastRow): void {
    if (this.windowEnd) {
      this.queue.push(new Entry(row, this.windowEnd(row.time)));
      return;
    }
    const entry = new Entry(row, Infinity);
    const group = this.addToGroup(entry);
    const likeness = this.likeness(row);
    if (likeness !== undefined) group.alike = (group.alike ?? new Map<string, Entry>()).set(likeness, entry);
  }

  private addToGroup(entry: Entry): PastGroup {
    const { kind } = this.lookBack;
    let group = this.groups.get(entry.row.key);
    if (!group) {
      group = new PastGroup(kind === "sum" ? "sum" : kind === "distinct" ? "values" : "count");
      this.groups.set(entry.row.key, group);
    }
    group.append(entry);
    return group;
  }

  private drop(entry: Entry): void {
    const { group, row } = entry;
    if (!group) return;
    group.remove(entry);
    group.alike?.delete(this.likeness(row) as string);
    if (!group.first) this.groups.delete(row.key);
    this.context.store.past.delete(row.order);
  }

  private moveWindow(time: number): void {
    const { queue } = this;
    while (this.youngest < queue.length && (queue[this.youngest] as Entry).row.time + this.leastAge <= time) {
      this.addToGroup(queue[this.youngest++] as Entry);
    }
    while (this.oldest < this.youngest && (queue[this.oldest] as Entry).expires < time) {
      this.drop(queue[this.oldest++] as Entry);
    }
    if (this.oldest < 1024 || this.oldest < queue.length / 2) return;
    this.queue = queue.slice(this.oldest);
    this.youngest -= this.oldest;
    this.oldest = 0;
  }

  /** None if it is empty. */
  private groupAt(time: number, values: Readonly<Values>): PastGroup | undefined {
    if (this.windowEnd) this.moveWindow(time);
    const group = this.groups.get(this.keyOf(values));
    if (!group || !this.since || !this.dropsAtSince) return group;
    const cut = this.sincePosition(time, values);
    while (group.first && group.first.row.position <= cut) this.drop(group.first);
    return group.first && group;
  }

  /** The place in the history of the last `since` event, or -1. */
  private sincePosition(time: number, values: Readonly<Values>): number {
    let position = -1;
    this.since?.visit(time, values, this.since.groupAt(time, values), (row) => {
      position = row.position;
      return false;
    });
    return position;
  }

  private valueByLooking(time: number, values: Readonly<Values>, group: PastGroup): Value | undefined {
    const { kind } = this.lookBack;
    const seen = kind === "distinct" ? new Set<string | undefined>() : undefined;
    let [count, sum] = [0, ZERO];
    let latest: string | undefined;
    this.visit(time, values, group, ({ times }, value) => {
      count += times;
      latest = value;
      seen?.add(value);
      if (kind === "sum") {
        const amount = decimalIn(value as string);
        if (amount) sum = plus(sum, amount, times);
        else this.context.unreadable(this.lookBack, value);
      }
      return kind !== "earlier" && kind !== "last";
    });
    if (kind === "sum") return readNumber(decimalText(sum));
    return kind === "earlier" ? count > 0 : kind === "last" ? latest : (seen?.size ?? count);
  }

  /** Calls `take` with each row that fits and its value, from the latest back, for as long as it returns true. */
  private visit(
    time: number,
    outer: Readonly<Values>,
    group: PastGroup | undefined,
    take: (row: PastRow, value: string | undefined) => boolean,
  ): void {
    const { scheme, value: slot } = this.lookBack;
    const cut = group && !this.dropsAtSince ? this.sincePosition(time, outer) : -1;
    for (let entry = group?.last; entry && entry.row.position > cut; entry = entry.previous) {
      const { row } = entry;
      let { value } = row;
      if (row.values) {
        const values = noValues();
        for (const each of this.lookBack.outer) values[each] = outer[each];
        const fits = scheme.arguments.every((form, i) => !form || matchForm(form, row.values?.[i] as string, values));
        if (!fits || !this.meetsWhere(values)) continue;
        value = slot === undefined ? undefined : values[slot];
      }
      if (!take(row, value)) return;
    }
  }

  private meetsWhere(values: Values): boolean {
    const { where } = this.lookBack;
    const outcome = where ? evaluate(where, values, this.context.facts) : HOLDS;
    if (outcome & UNSURE) this.context.unreadable(this.lookBack);
    return (outcome & HOLDS) !== 0;
  }

  private keyOf(values: Readonly<Values>): string {
    const { keySlots } = this;
    if (keySlots.length === 1) return values[keySlots[0] as number] as string;
    let key = "";
    for (const slot of keySlots) key = joined(key, values[slot] as string);
    return key;
  }
}

/** An instance's values in the places where a reference has no `_`, as one text. */
function namedValues(forms: readonly (Form | undefined)[], values: Readonly<Values>): string {
  return forms.reduce((key, form, i) => (form ? joined(key, values[i] as string) : key), "");
}
