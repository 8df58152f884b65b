import { type Form, fill, matchForm, type Values } from "../../compile/form.js";
import { NONE } from "../../compile/name-table.js";
import type { Family, Grant, GrantForm, Origin, Policy } from "../../compile/policy.js";
import { TemplateIndex } from "../../compile/template-index.js";
import { CbacoError } from "../../source/error.js";
import { entry, listsBy } from "../../source/multimap.js";
import { quoted } from "../../source/wording.js";
import type { PolicyState } from "./policy-state.js";

/** Families whose parents make ever longer names would never end. */
const DEEPEST = 200;
/** Nor would one whose parent repeats its variable, and that runs out of memory long before that depth. */
const LONGEST = 1 << 24;

function valuesOf(form: Form, name: string): Values | undefined {
  const values: Values = [];
  return matchForm(form, name, values) ? values : undefined;
}

/** The category of a name, put in use if it belongs to a family. `NONE` if it is neither known nor in one. */
export function categoryInUse(state: PolicyState, name: string, origin: Origin): number {
  const known = state.categories.find(name);
  if (known !== NONE) return known;
  const families = templatesOf(state.policy).families.candidates(name);
  return families.some(({ form }) => valuesOf(form, name)) ? putInUse(state, name, origin, 0) : NONE;
}

function putInUse(state: PolicyState, name: string, origin: Origin, depth: number): number {
  const known = state.categories.find(name);
  if (known !== NONE) return known;
  const category = state.addCategory(name, origin.span, origin.event);
  applyFamilies(state, category, origin.event, depth);
  return category;
}

interface Templates {
  readonly families: TemplateIndex<Family>;
  /** A list for each template of a category. */
  readonly grants: TemplateIndex<GrantForm[]>;
}

const templates = new WeakMap<Policy, Templates>();

function templatesOf(policy: Policy): Templates {
  let known = templates.get(policy);
  if (!known) {
    const lists = [...listsBy(policy.familyGrants, ({ category }) => category).values()];
    known = {
      families: new TemplateIndex(policy.families, ({ form }) => form),
      grants: new TemplateIndex(lists, ([first]) => (first as GrantForm).category),
    };
    templates.set(policy, known);
  }
  return known;
}

/** What one template of a statement gives one category. */
export interface FamilyGrants {
  readonly category: number;
  /** It stands for the others, which are of the same statement. */
  readonly first: GrantForm;
  /** Those that the state still has. They are looked up on demand, since a cluster has very many. */
  grants(): Grant[];
}

export function* grantsOfFamilies(state: PolicyState): Generator<FamilyGrants> {
  const { policy, categories, actions, resources } = state;
  for (const category of policy.familyGrants.length > 0 ? categories.ids() : []) {
    const name = categories.name(category);
    for (const forms of templatesOf(policy).grants.candidates(name)) {
      const first = forms[0] as GrantForm;
      const values = valuesOf(first.category, name);
      if (!values) continue;
      const grantOf = ({ kind, action, resource }: GrantForm): Grant | [] => {
        const what = actions.names.find(fill(action, values), action.pattern);
        const grant = state.grants[kind].find(
          category,
          what,
          resources.names.find(fill(resource, values), resource.pattern),
        );
        return grant && grant.item < 0 ? grant : [];
      };
      yield { category, first, grants: () => forms.flatMap(grantOf) };
    }
  }
}

/** Gives a category the parents, grants and obligations of each template that its name fits. */
export function applyFamilies(state: PolicyState, category: number, event?: number, depth: number = 0): void {
  const { families, grants: familyGrants } = templatesOf(state.policy);
  const name = state.categories.name(category);
  const since = ({ span }: Origin): Origin => ({ span, event });
  for (const { form, parents, auth, obl, origin } of families.candidates(name)) {
    const values = valuesOf(form, name);
    if (!values) continue;
    for (const parent of parents) {
      if (depth > DEEPEST || name.length * parent.slots.length > LONGEST) {
        throw new CbacoError(`a family's parents go on without end, as far as ${quoted(name)}`, {
          span: origin.span,
          hint: "a parent's name must not belong to the family itself",
        });
      }
      const to = putInUse(state, fill(parent, values), since(origin), depth + 1);
      state.include({ from: category, to, auth, obl, origin });
    }
  }
  for (const grants of familyGrants.candidates(name)) {
    const values = valuesOf((grants[0] as GrantForm).category, name);
    if (!values) continue;
    const entities = new Map<Form, number>();
    const entity = (kind: "action" | "resource", form: Form): number =>
      entry(entities, form, () => state.entity(kind, { text: fill(form, values), pattern: form.pattern }, form.span));
    for (const grant of grants) {
      const action = entity("action", grant.action);
      const resource = entity("resource", grant.resource);
      state.grant({ kind: grant.kind, category, action, resource, origin: grant.origin, item: -1 }, true);
    }
  }
  for (const { index, families: forms, statement } of state.familyObligations) {
    if (forms.some((form) => valuesOf(form, name))) {
      state.oblige({ from: index, to: category, origin: { span: statement } }, "family");
    }
  }
}
