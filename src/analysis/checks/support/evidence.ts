// The paths of statements that findings show as their reasons.
import type { Grant, Link } from "../../../compile/policy.js";
import type { Diagnostic, Related } from "../../../source/diagnostic.js";
import { counted } from "../../../source/wording.js";
import { grantFact, grantReasons, inclusionReason, type Reason } from "../../reasons.js";
import type { Order } from "../../state/membership.js";
import type { PolicyState } from "../../state/policy-state.js";
import { Search } from "./search.js";

/** Of a longer path, only the two ends are shown. */
const LONGEST = 12;
const STEPS = 500_000;

/** The paths that findings show. One that is too far to look for is left out. */
export class Evidence {
  private readonly search = new Search(STEPS);

  constructor(private readonly state: PolicyState) {}

  of(find: () => readonly Reason[]): Related[] {
    const reasons = this.search.isSpent ? [] : find();
    this.search.spend(reasons.length);
    return abridged(reasons, related);
  }

  /** How a grant reaches a principal and covers a request, or at least the grant. */
  reach(principal: number, grant: Grant, action: number, resource: number): Related[] {
    const path = this.of(() => grantReasons(this.state, principal, grant, action, resource));
    return path.length > 0 ? path : [this.grant(grant)];
  }

  grant(grant: Grant): Related {
    return { span: grant.origin.span, message: grantFact(this.state, grant) };
  }

  /** How one category is in another. */
  inclusion(from: number, to: number, order: Order, usable: (link: Link) => boolean = () => true): Related[] {
    const hierarchy = this.state.orders[order];
    const links = this.search.way(from, to, (node) =>
      hierarchy.linksOf(node).flatMap((link) => (usable(link) ? [[link, link.to] as const] : [])),
    );
    return abridged(links ?? [], (link) => related(inclusionReason(this.state, link)));
  }
}

export function related({ span, fact }: Reason): Related {
  return { span, message: fact };
}

export function abridged<Step>(steps: readonly Step[], show: (step: Step) => Related): Related[] {
  if (steps.length <= LONGEST) return steps.map(show);
  const head = steps.slice(0, LONGEST / 2).map(show);
  const last = head.pop() as Related;
  const gap = { ...last, message: `${last.message}, and so on for ${counted(steps.length - LONGEST, "step")}` };
  return [...head, gap, ...steps.slice(-LONGEST / 2).map(show)];
}

/** Two paths from one principal often start alike. */
export function withoutRepeats(steps: readonly Related[]): Related[] {
  return steps.filter(
    ({ span, message }, at) => steps.findIndex((step) => step.span === span && step.message === message) === at,
  );
}

/** Gives a finding a path that is worked out only if someone looks, as a text report does at few of thousands. */
export function traced<Finding extends Diagnostic>(finding: Finding, trace: () => readonly Related[]): Finding {
  let path: readonly Related[] | undefined;
  return Object.defineProperty(finding, "related", { enumerable: true, get: () => (path ??= trace()) });
}
