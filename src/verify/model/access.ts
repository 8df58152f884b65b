// Who is granted what, as formulas over the memberships and the grants that effects can change.
import { entry } from "../../source/multimap.js";
import type { GrantKind } from "../../syntax/policy/ast.js";
import { FALSE, type Formula, TRUE } from "../search/formula.js";
import type { GrantNames, Grants } from "./grants.js";
import type { Ancestors, Groups } from "./groups.js";
import type { Principals } from "./principals.js";
import type { Context } from "./variables.js";

/** A grant that covers a request, while `holds` does. */
interface Cover {
  readonly category: string;
  readonly holds: Formula;
}

/** An action on a resource. Those that the same grants cover are one object. */
export interface Request extends Readonly<Record<GrantKind, readonly Cover[]>> {
  readonly answers: Map<string, Formula>;
}

const KINDS: readonly GrantKind[] = ["permit", "ban", "forbid"];

export class Access {
  readonly actions: Groups;
  readonly resources: Groups;
  private readonly requests = new Map<string, Request>();

  constructor(
    private readonly context: Context,
    private readonly grants: Grants,
    private readonly principals: Principals,
  ) {
    this.actions = grants.actions;
    this.resources = grants.resources;
  }

  request(action: string, resource: string): Request {
    const { state, formulas, budget } = this.context;
    const { actions, resources } = this;
    const covers: Record<GrantKind, Cover[]> = { permit: [], ban: [], forbid: [] };
    let key = "";
    const add = (grant: GrantNames, fits: Formula): void => {
      const holds = fits === FALSE ? FALSE : formulas.and(fits, this.grants.holds(grant));
      if (holds === FALSE) return;
      covers[grant.kind].push({ category: grant.category, holds });
      key += `${grant.kind} ${holds.id} ${grant.category.length} ${grant.category}`;
    };
    forEachLowest(resources.above(resource), (on, sure) => {
      forEachLowest(actions.above(action), (act, alsoSure) => {
        for (const kind of KINDS) {
          for (const grant of state.grants[kind].isEmpty ? [] : state.grants[kind].covering(act, on)) {
            const category = state.categories.name(grant.category);
            const names = {
              kind,
              category,
              action: actions.nameOf(grant.action),
              resource: resources.nameOf(grant.resource),
            };
            add(names, formulas.and(sure, alsoSure));
          }
        }
      });
    });
    for (const grant of this.grants.laterOn(resource)) {
      budget.spend();
      const fits = actions.covers(grant.action, action);
      if (fits !== FALSE) add(grant, formulas.and(fits, resources.covers(grant.resource, resource)));
    }
    budget.spend(2);
    return entry(this.requests, key, () => ({ ...covers, answers: new Map() }));
  }

  /** The different requests on these actions and resources. */
  requestsOn(actions: readonly string[], resources: readonly string[]): Request[] {
    const found = new Set<Request>();
    for (const action of actions) for (const resource of resources) found.add(this.request(action, resource));
    return [...found];
  }

  /** The actions that some ban may cover. */
  bannedActions(): string[] {
    const stated = this.context.state.grants.ban.all().map((ban) => this.actions.nameOf(ban.action));
    const later = [...this.grants.later.values()].flatMap((grant) => (grant.kind === "ban" ? grant.action : []));
    const tops = [...new Set([...stated, ...later])];
    return this.actions.all().filter((action) => tops.some((top) => this.actions.covers(top, action) !== FALSE));
  }

  /** With `focused`, the permit must come through a category that stands for one. */
  granted(principal: string, request: Request, focused: boolean = false): Formula {
    return entry(request.answers, `${Number(focused)}${principal}`, () => {
      const { formulas } = this.context;
      const permitted = this.reaches("permit", principal, request, focused);
      if (permitted === FALSE) return FALSE;
      const denied = formulas.or(this.reaches("forbid", principal, request), this.reaches("ban", principal, request));
      return formulas.and(permitted, formulas.not(denied));
    });
  }

  /** Whether some subject is granted it. */
  grantedToSomeone(request: Request): Formula {
    const { formulas, texts, flows } = this.context;
    return entry(request.answers, "", () =>
      formulas.any(texts.listed(flows.kinds.principal).map((principal) => this.granted(principal, request))),
    );
  }

  reaches(kind: GrantKind, principal: string, request: Request, focused: boolean = false): Formula {
    const { formulas, budget } = this.context;
    const { principals } = this;
    if (request[kind].length === 0) return FALSE;
    budget.spend(request[kind].length);
    const reached = (category: string): Formula =>
      kind === "ban"
        ? principals.isAtOrAbove(principal, category)
        : principals.member(principal, category, "auth", focused);
    return formulas.any(request[kind].map(({ category, holds }) => formulas.and(holds, reached(category))));
  }
}

/** The grants that cover these entities are all that cover the rest. */
function forEachLowest(above: Ancestors, visit: (id: number, sure: Formula) => void): void {
  let isFirst = true;
  for (const [id, sure] of above) {
    if (isFirst || sure !== TRUE) visit(id, sure);
    isFirst = false;
  }
}
