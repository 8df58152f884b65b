// The answers to `members`, `categories` and `obligations`, in each format.
import type { Belonging, Reasoned } from "../../analysis/queries.js";
import type { Obligation } from "../../compile/policy.js";
import { placeOf, textOf, whereIs } from "../../source/source.js";
import { counted, quoted } from "../../source/wording.js";
import { reasonJson, writeReasons } from "../reasons.js";
import { SCREENFUL, writeRest } from "../table.js";
import { visible } from "../visible.js";
import { type Answer, type Manner, writeLines } from "./answer.js";

const NOUNS = { members: ["member", "principal"], categories: ["category", "category"] } as const;

/** The members of a category, or the categories of a principal. */
export function belongingAnswer(
  what: keyof typeof NOUNS,
  asked: string,
  found: readonly Belonging[],
  manner: Manner,
): Answer {
  const [one, column] = NOUNS[what];
  const names = (has: (each: Belonging) => boolean): string[] => found.filter(has).map(({ name }) => name);
  const how = ({ direct, auth, obl }: Belonging): string =>
    direct ? "direct" : auth && obl ? "inherited" : `inherited, for ${auth ? "permissions" : "obligations"} only`;
  const head = [column, "membership"];
  const lines = found.map((each) => ({ cells: [each.name, how(each)], why: each.why }));
  return {
    json: () => ({
      [what]: names(({ auth }) => auth),
      direct: names(({ direct }) => direct),
      forObligations: names(({ obl }) => obl),
      ...(manner.why && { reasons: Object.fromEntries(found.map(({ name, why }) => [name, why().map(reasonJson)])) }),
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
        manner,
      );
    },
  };
}

/** A duty that is pending for the principal asked about. */
export interface Owed {
  readonly obligation: string;
  readonly action: string;
  readonly resource: string;
  readonly openedBy: number | null;
  readonly deadline: string | number | null;
}

export function obligationsAnswer(
  principal: string,
  found: readonly ({ readonly obligation: Obligation } & Reasoned)[],
  /** None without a history. */
  pending: readonly Owed[] | undefined,
  manner: Manner,
): Answer {
  const wording = ({ statement }: Obligation): string => textOf(statement).replace(/\s*[\r\n]\s*/g, " ");
  return {
    json: () => ({
      obligations: found.map(({ obligation }) => obligation.name),
      details: found.map(({ obligation, why }) => {
        const { file, line } = placeOf(obligation.statement);
        return { obligation: obligation.name, file, line, text: wording(obligation), because: why().map(reasonJson) };
      }),
      ...(pending && { pending }),
    }),
    head: ["obligation", "statement"],
    lines: found.map(({ obligation, why }) => ({ cells: [obligation.name, wording(obligation)], why })),
    async text(output) {
      const count = found.length === 0 ? "no obligation" : `${counted(found.length, "obligation")}:`;
      output.write(`${visible(quoted(principal))} is bound by ${count}\n`);
      const most = manner.all ? Infinity : SCREENFUL;
      for (const { obligation, why } of found.slice(0, most)) {
        output.write(
          `  ${output.paint.dim(visible(whereIs(obligation.statement)))}  ${visible(wording(obligation))}\n`,
        );
        if (manner.why) writeReasons(output, why(), "    ", manner.all);
      }
      if (found.length > most) writeRest(output, found.length - most);
      if (!pending) return;
      const lines = pending.map((duty) => ({ cells: Object.values(duty), why: () => [] }));
      const title =
        pending.length === 0 ? "No duty is pending" : `${counted(pending.length, "duty is", "duties are")} pending`;
      await writeLines(output, title, ["obligation", "action", "resource", "opened by", "deadline"], lines, {
        ...manner,
        why: false,
      });
    },
  };
}
