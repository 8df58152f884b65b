// Converts the rows that point into the compiled policy to plain data and back. The plain form names things, so it
// still fits after the policy's text is edited.
import type { Policy } from "../../compile/policy.js";
import { entry, listsBy } from "../../source/multimap.js";
import { placeOf, Source, type Span, textOf } from "../../source/source.js";
import { Duty, DutyStory, type EventRecord } from "../duty.js";
import type { DutyState } from "../duty-states.js";
import type { PolicyChange } from "./policy-changes.js";

export interface Codec<Row> {
  save(row: Row): unknown;
  /** None if the row's rule is not in the policy. */
  load(saved: unknown): Row | undefined;
}

/** Fields with their usual value are left out, since there may be millions of duties. */
export interface SavedDuty {
  readonly order: number;
  readonly obligation: string;
  readonly holder?: string;
  readonly resource: string;
  readonly deadline?: number;
  readonly except?: string;
  readonly families?: readonly string[];
  readonly closing?: string;
  readonly values?: readonly (string | null)[];
  readonly paused?: { readonly at: number; readonly deadline?: number };
  /** Pending if absent. */
  readonly state?: DutyState;
  readonly story?: Partial<Pick<DutyStory, "allowed" | "everAllowed" | "everRefused" | "lostBy">> & {
    readonly openedBy?: EventRecord;
  };
}

export function dutyCodec(policy: Policy): Codec<Duty> {
  const obligations = new Map(policy.obligations.map((obligation) => [obligation.name, obligation]));
  return {
    save(duty): SavedDuty {
      const { order, obligation, holder, resource, deadline, except, families, closing, values, paused, state, story } =
        duty;
      return {
        order,
        obligation: obligation.name,
        holder,
        resource,
        deadline: finite(deadline),
        except,
        families: families.length > 0 ? families : undefined,
        closing: closing || undefined,
        values: values.length > 0 ? values.map((value) => value ?? null) : undefined,
        paused: paused && { at: paused.at, deadline: finite(paused.deadline) },
        state: state === "pending" ? undefined : state,
        story: story && {
          openedBy: story.openedBy,
          allowed: story.allowed || undefined,
          everAllowed: story.everAllowed || undefined,
          everRefused: story.everRefused || undefined,
          lostBy: story.lostBy,
        },
      };
    },
    load(row): Duty | undefined {
      const saved = row as SavedDuty;
      const obligation = obligations.get(saved.obligation);
      if (!obligation) return undefined;
      const { holder, resource, deadline = Infinity, except, families = [], closing = "", story } = saved;
      const duty = new Duty(obligation, holder, resource, deadline, except, families, closing);
      duty.order = saved.order;
      if (saved.values) duty.values = saved.values.map((value) => value ?? undefined);
      if (saved.paused) duty.paused = { at: saved.paused.at, deadline: saved.paused.deadline ?? Infinity };
      duty.state = saved.state ?? "pending";
      if (story) {
        duty.story = new DutyStory(story.openedBy);
        duty.story.allowed = story.allowed ?? false;
        duty.story.everAllowed = story.everAllowed ?? false;
        duty.story.everRefused = story.everRefused ?? false;
        duty.story.lostBy = story.lostBy;
      }
      return duty;
    },
  };
}

function finite(time: number): number | undefined {
  return time === Infinity ? undefined : time;
}

/** A statement or a rule, by its place and its text. */
interface SavedSpan {
  readonly file: string;
  readonly line: number;
  readonly text: string;
}

export type SavedPolicyChange = Omit<PolicyChange, "span"> & { readonly span?: SavedSpan };

export function policyChangeCodec(policy: Policy): Codec<PolicyChange> {
  const current = [
    ...[...policy.reactions, ...policy.sanctions].flatMap(({ effects }) => effects.map(({ span }) => span)),
    ...policy.whens.map(({ origin }) => origin.span),
  ];
  const byText = listsBy(current, textOf);
  const saved = new Map<Span, SavedSpan>();
  const loaded = new Map<string, Span>();

  const saveSpan = (span: Span): SavedSpan => {
    const { file, line } = placeOf(span);
    return { file, line, text: textOf(span) };
  };
  /** The same statement if the policy still has it, and otherwise a copy of it as it was. */
  const loadSpan = ({ file, line, text }: SavedSpan): Span => {
    const alike = byText.get(text) ?? [];
    const found = alike.find((span) => placeOf(span).line === line) ?? alike[0];
    const start = line - 1;
    return found ?? { source: new Source(file, "\n".repeat(start) + text), start, end: start + text.length };
  };
  return {
    save: ({ span, ...change }): SavedPolicyChange => ({
      ...change,
      span: span && entry(saved, span, () => saveSpan(span)),
    }),
    load(row): PolicyChange {
      const { span, ...change } = row as SavedPolicyChange;
      return { ...change, span: span && entry(loaded, JSON.stringify(span), () => loadSpan(span)) };
    },
  };
}
