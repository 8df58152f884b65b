import { CbacoError } from "../source/error.js";
import { nearest } from "../source/suggest.js";
import { counted, quoted } from "../source/wording.js";

export const FORMS = {
  can: ["PRINCIPAL ACTION RESOURCE", "the decision and why; exits with 1 unless grant"],
  "who-can": ["ACTION RESOURCE", "the principals that are granted it"],
  "what-can": ["PRINCIPAL", "all that a principal is granted"],
  members: ["CATEGORY", "its members, direct and inherited"],
  categories: ["PRINCIPAL", "its categories, direct and inherited"],
  obligations: ["PRINCIPAL", "its obligations, and with --history its duties"],
  unused: ["", "the permits and assignments that no event of --history needed"],
} as const;

export type Form = keyof typeof FORMS;

export function formOf(question: string, words: readonly string[], command: string = "cbaco query"): Form {
  if (!Object.hasOwn(FORMS, question)) {
    const meant = nearest(question, Object.keys(FORMS));
    const hint = meant ? `did you mean ${quoted(meant)}?` : `ask one of: ${Object.keys(FORMS).join(", ")}`;
    throw new CbacoError(`there is no question ${quoted(question)}`, { hint });
  }
  const [names] = FORMS[question as Form];
  const wanted = names === "" ? 0 : names.split(" ").length;
  if (words.length === wanted) return question as Form;
  const quoting = wanted > 0 && words.length > wanted ? "; put a name with spaces or a * in quotes" : "";
  throw new CbacoError(`${quoted(question)} takes ${counted(wanted, "name")}, and was given ${words.length}`, {
    hint: `write \`${command} ${question} ${names || "--history LOG"}\`${quoting}`,
  });
}
