// `duplicate`: an edge that is stated twice.
import type { Form } from "../../compile/form.js";
import type { Family, Inclusion, Link } from "../../compile/policy.js";
import { textOf } from "../../source/source.js";
import { quoted } from "../../source/wording.js";
import { grantFact } from "../reasons.js";
import type { Listing } from "./fix/lists.js";
import type { CheckContext } from "./support/context.js";
import { grantRepeats, inclusionRepeats, linkRepeats, type Repeats, repeats } from "./support/repeats.js";
import { edgeOfParent, parentKey } from "./support/scheme-edges.js";
import { edgeOfGrant, edgeOfLink, type SpareEdge, type StatedEdge, spanOfEdge, spareEdge } from "./support/spans.js";

export function duplicate({ policy, state }: CheckContext): SpareEdge[] {
  const findings: SpareEdge[] = [];
  const report = <Edge>(
    found: Repeats<Edge>,
    stated: (edge: Edge) => StatedEdge | undefined,
    fact: (edge: Edge, terms: string[]) => string,
  ): void => {
    for (const [again, first] of found) {
      const [edge, original] = [stated(again), stated(first)];
      if (!edge || !original) continue;
      const message = `it is already stated that ${fact(again, edge.terms.map(textOf).map(quoted))}`;
      const related = [{ span: spanOfEdge(original), message: "stated here too" }];
      findings.push(spareEdge(policy, "duplicate", message, edge, () => related));
    }
  };
  const isIn =
    (narrower: "principal" | "category" | "action" | "resource") =>
    ({ from, to }: Link): string => {
      const broader = state.names(narrower === "principal" ? "category" : narrower);
      return `${quoted(state.names(narrower).label(from))} is in ${quoted(broader.label(to))}`;
    };

  report(linkRepeats(policy.assignments), edgeOfLink, isIn("principal"));
  report<Inclusion>(inclusionRepeats(policy.inclusions), edgeOfLink, isIn("category"));
  for (const kind of ["action", "resource"] as const) report(linkRepeats(policy.groups[kind]), edgeOfLink, isIn(kind));
  report(grantRepeats(state), edgeOfGrant, (grant) => grantFact(state, grant));
  for (const { name, categories } of policy.obligations) {
    const fact = ({ to }: Link): string => `${quoted(state.categories.name(to))} has the obligation ${quoted(name)}`;
    report(linkRepeats(categories), edgeOfLink, fact);
  }
  for (const { name, parents } of policy.schemes) {
    report(repeats(parents, parentKey), edgeOfParent, (_, [parent]) => `event ${quoted(name)} is in ${parent}`);
  }
  report(
    repeats(policy.familyGrants, ({ kind, category, action, resource }) => kind + keyOf(category, action, resource)),
    ({ origin, category, action, resource }) => edgeOfForms(origin.span as Listing, category, action, resource),
    ({ kind }, [category, action, resource]) => `${category} has a ${kind} to ${action} ${resource}`,
  );
  const parents = policy.families.flatMap((family) => family.parents.map((parent): [Family, Form] => [family, parent]));
  report(
    repeats(parents, ([{ form, auth, obl }, parent]) => `${auth}${obl}${keyOf(form, parent)}`),
    ([{ origin, form }, parent]) => edgeOfForms(origin.span as Listing, form, parent),
    (_, [family, parent]) => `${family} is in ${parent}`,
  );
  return findings;
}

function keyOf(...forms: Form[]): string {
  return JSON.stringify(forms.map(({ literals, slots, pattern }) => [literals, slots, pattern]));
}

function edgeOfForms(statement: Listing, ...forms: Form[]): StatedEdge {
  return { statement, terms: forms.map(({ span }) => span) };
}
