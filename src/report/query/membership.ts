// The answers to `members`, `categories` and `obligations`, in each format.
import type { LineWithReasons, MembershipRow } from "../../analysis/queries.js";
import type { Obligation } from "../../compile/policy.js";
import { placeOf, textOf, whereIs } from "../../source/source.js";
import { counted, quoted } from "../../source/wording.js";
import { reasonJson, writeReasons } from "../reasons.js";
import { SCREENFUL, writeRest } from "../table.js";
import { visible } from "../visible.js";
import { type Answer, type AnswerOptions, writeLines } from "./answer.js";

const NOUNS = { members: ["member", "principal"], categories: ["category", "category"] } as const;

/** The members of a category, or the categories of a principal. */
export function belongingAnswer(
  what: keyof typeof NOUNS,
  asked: string,
  found: readonly MembershipRow[],
  shown: AnswerOptions,
): Answer {
  const [one, column] = NOUNS[what];
  const names = (has: (each: MembershipRow) => boolean): string[] => found.filter(has).map(({ name }) => name);
  const how = ({ direct, auth, obl }: MembershipRow): string =>
    direct ? "direct" : auth && obl ? "inherited" : `inherited, for ${auth ? "permissions" : "obligations"} only`;
  const head = [column, "membership"];
  const lines = found.map((each) => ({ cells: [each.name, how(each)], why: each.why }));
  return {
    json: () => ({
      [what]: names(({ auth }) => auth),
      direct: names(({ direct }) => direct),
      forObligations: names(({ obl }) => obl),
      ...(shown.why && { reasons: Object.fromEntries(found.map(({ name, why }) => [name, why().map(reasonJson)])) }),
    }),
    head,
    lines,
    text(output) {
      const count = found.length === 0 ? `no ${one}` : counted(found.length, one, what);
      return writeLines(
        output,
        `${quoted(asked)} ${what === "members" ? "has" : "is in"} ${count}`,
        head,
        lines,
        shown,
      );
    },
  };
}

/** The pending duties that a principal holds, and those that have no single holder and may fall to it. */
export type OwedDuties = Readonly<Record<"pending" | "shared", PendingDuty[]>>;

interface PendingDuty {
  readonly obligation: string;
  readonly action: string;
  readonly resource: string;
  readonly openedBy: number | null;
  readonly deadline: string | number | null;
  readonly exact?: Pick<PendingDuty, "action" | "resource">;
}

export function obligationsAnswer(
  principal: string,
  found: readonly ({ readonly obligation: Obligation } & LineWithReasons)[],
  /** None without a history. */
  owed: OwedDuties | undefined,
  shown: AnswerOptions,
): Answer {
  const wording = ({ statement }: Obligation): string => textOf(statement).replace(/\s*[\r\n]\s*/g, " ");
  return {
    json: () => ({
      obligations: found.map(({ obligation }) => obligation.name),
      details: found.map(({ obligation, why }) => {
        const { file, line } = placeOf(obligation.statement);
        return { obligation: obligation.name, file, line, text: wording(obligation), because: why().map(reasonJson) };
      }),
      ...owed,
    }),
    head: ["obligation", "statement"],
    lines: found.map(({ obligation, why }) => ({ cells: [obligation.name, wording(obligation)], why })),
    async text(output) {
      const count = found.length === 0 ? "no obligation" : `${counted(found.length, "obligation")}:`;
      output.write(`${visible(quoted(principal))} is bound by ${count}\n`);
      const most = shown.all ? Infinity : SCREENFUL;
      for (const { obligation, why } of found.slice(0, most)) {
        output.write(
          `  ${output.paint.dim(visible(whereIs(obligation.statement)))}  ${visible(wording(obligation))}\n`,
        );
        if (shown.why) writeReasons(output, why(), "    ", shown.all);
      }
      if (found.length > most) writeRest(output, found.length - most);
      if (!owed) return;
      const section = (title: string, duties: readonly PendingDuty[]): Promise<void> => {
        const lines = duties.map(({ exact, ...duty }) => ({
          cells: Object.values({ ...duty, ...exact }),
          why: () => [],
        }));
        const head = ["obligation", "action", "resource", "opened by", "deadline"];
        return writeLines(output, title, head, lines, { ...shown, why: false });
      };
      const { pending, shared } = owed;
      const none = shared.length > 0 ? "No duty of its own is pending" : "No duty is pending";
      await section(
        pending.length === 0 ? none : `${counted(pending.length, "duty is", "duties are")} pending`,
        pending,
      );
      if (shared.length > 0)
        await section(`${counted(shared.length, "pending duty is", "pending duties are")} shared with others`, shared);
    },
  };
}
