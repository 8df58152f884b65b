// The answers to `can`, `who-can` and `what-can`, in each format.
import { type Access, accessWords } from "../../analysis/access-words.js";
import type { CanAnswer, LineWithReasons, Share, WhoCan } from "../../analysis/queries.js";
import { counted, figure, listed, quoted } from "../../source/wording.js";
import { mapped } from "../json.js";
import { reasonJson, writeReasons } from "../reasons.js";
import { visible } from "../visible.js";
import { type Answer, type AnswerOptions, type Line, writeLines } from "./answer.js";

const MOST_PERMITS = 5;

export function canAnswer(principal: string, asked: Access, answer: CanAnswer, { all }: AnswerOptions): Answer {
  const { decision, because, overridden, exception, permits } = answer;
  const flags = (["namespace", "name"] as const).filter((flag) => asked[flag] !== undefined);
  return {
    json: () => ({ decision, because: because.map(reasonJson), overridden: overridden.map(reasonJson), exception }),
    head: ["principal", "action", "resource", "decision", ...flags],
    lines: [
      {
        cells: [principal, asked.action, asked.resource, decision, ...flags.map((flag) => asked[flag])],
        why: () => because,
      },
    ],
    text(output) {
      const { paint } = output;
      const [tone, sentence] = {
        grant: [paint.green, `${quoted(principal)} can ${accessWords(asked)}`] as const,
        deny: [paint.red, `${quoted(principal)} cannot ${accessWords(asked)}`] as const,
        undetermined: [
          paint.yellow,
          `nothing permits or denies ${quoted(principal)} to ${accessWords(asked)}`,
        ] as const,
      }[decision];
      output.write(`${tone.bold(decision)}: ${visible(sentence)}\n`);
      writeReasons(output, because, "  ", all);
      if (overridden.length > 0) output.write("That overrides a permit:\n");
      writeReasons(output, overridden, "  ", all);
      if (permits.length > 0) output.write("It is permitted only to others:\n");
      const shown = all ? permits : permits.slice(0, MOST_PERMITS);
      writeReasons(output, shown, "  ", true);
      if (shown.length < permits.length)
        output.write(`  … and ${counted(permits.length - shown.length, "more permit")}\n`);
      if (exception)
        output.write(`Under it, ${visible(accessWords(exception))} gets another answer: ${exception.decision}.\n`);
    },
  };
}

export function whoCanAnswer(
  asked: Access,
  found: readonly WhoCan[],
  later: readonly string[],
  shown: AnswerOptions,
): Answer {
  const having = (...shares: Share[]): WhoCan[] => found.filter(({ share }) => shares.includes(share));
  const names = (...shares: Share[]): string[] => having(...shares).map(({ principal }) => principal);
  const granted = having("all", "most");
  const words = { all: "granted", most: "granted", part: "partly", excluded: "excluded", none: "excluded" };
  const uncovered = found.filter(({ under }) => under !== undefined);
  const rows = shown.why ? found : found.filter(({ share, under }) => under !== undefined || share !== "excluded");
  return {
    json() {
      const always = {
        principals: names("all", "most"),
        partly: names("part"),
        withExceptions: names("most"),
        uncovered: uncovered.map(({ principal }) => principal),
        later,
      };
      if (!shown.why) return always;
      const reasons = Object.fromEntries(found.map((each) => [each.principal, each.why().map(reasonJson)]));
      return { ...always, excluded: names("excluded"), reasons };
    },
    head: ["principal", "access"],
    lines: rows.map(({ principal, share, why }) => ({ cells: [principal, words[share]], why })),
    async text(output) {
      const section = async (title: string, list: readonly WhoCan[]): Promise<void> => {
        const lines = list.map(({ principal, share, example, under, why }): Line => {
          const note = example
            ? `(${share === "most" ? "but not" : "such as"} ${accessWords(example)})`
            : under && `(under ${quoted(under)})`;
          return { cells: [principal, note], why };
        });
        await writeLines(output, title, ["principal"], lines, shown);
      };
      await section(
        `${granted.length === 0 ? "Nobody" : counted(granted.length, "principal")} can ${accessWords(asked)}`,
        granted,
      );
      const [partly, excluded] = [having("part"), having("excluded").filter(({ under }) => under === undefined)];
      const refused = uncovered.filter(({ share }) => share !== "part");
      if (partly.length > 0) await section(`${counted(partly.length, "other")} can do only something under it`, partly);
      if (refused.length > 0) await section(`${figure(refused.length)} under a pattern above cannot`, refused);
      if (excluded.length > 0 && shown.why)
        await section(`${counted(excluded.length, "other is", "others are")} permitted but denied`, excluded);
      if (later.length > 0) output.write(`Events can add others, through ${visible(listed(later.map(quoted)))}.\n`);
    },
  };
}

export function whatCanAnswer(
  principal: string,
  { granted, excluded }: Record<"granted" | "excluded", readonly (Access & LineWithReasons)[]>,
  shown: AnswerOptions,
): Answer {
  const ofCluster = granted.some((each) => "namespace" in each);
  const head = ofCluster ? ["action", "resource", "namespace", "name"] : ["action", "resource"];
  const line = ({ action, resource, namespace = "*", name, why }: Access & LineWithReasons): Line => ({
    cells: ofCluster ? [action, resource, namespace, name === "" ? '""' : (name ?? "")] : [action, resource],
    why,
  });
  const json = ({ why, ...named }: Access & LineWithReasons): object =>
    shown.why ? { ...named, because: why().map(reasonJson) } : named;
  const lines = granted.map(line);
  return {
    json: () => ({ permissions: mapped(granted, json), excluded: mapped(excluded, json) }),
    head,
    lines,
    async text(output) {
      const count = granted.length === 0 ? "no permission" : counted(granted.length, "permission");
      await writeLines(output, `${quoted(principal)} has ${count}`, head, lines, shown);
      if (excluded.length > 0) await writeLines(output, "Permitted but denied", head, excluded.map(line), shown);
    },
  };
}
