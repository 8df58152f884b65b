import { entry, setAt } from "../../source/multimap.js";
import type { Line } from "./policy-lines.js";

/** Casbin follows no more than this many `g` lines from a name to its role. */
export const MOST_LINKS = 10;

export interface Holders {
  /** The role itself, and all that Casbin finds to have it. */
  readonly names: readonly string[];
  /** Whether some name leads to the role only by more links than Casbin follows. */
  readonly cutShort: boolean;
}

/** For each role, the names that have it directly. */
type Members = Map<string, Set<string>>;

/** The lines of one role definition, such as `g`. Without domains, all is in the domain with the empty name. */
export class RoleGraph {
  readonly members = new Map<string, Members>();
  /** For each role, the domains in which somebody has it. */
  readonly domains = new Map<string, Set<string>>();
  private readonly found = new Map<string, Map<string, Holders>>();
  private readonly deep = new Map<string, ReadonlySet<string>>();

  add({ values: [name = "", role = "", domain = ""] }: Line): void {
    setAt(
      entry(this.members, domain, () => new Map()),
      role,
    ).add(name);
    setAt(this.domains, role).add(domain);
  }

  holders(role: string, domain: string): Holders {
    const known = entry(this.found, domain, () => new Map());
    return entry(known, role, () => search(role, this.members.get(domain) ?? new Map()));
  }

  /** These roles, and all that lead to one of them by any number of lines, in whatever domains. */
  withAllHolders(roles: Iterable<string>): string[] {
    const found = new Set(roles);
    for (const role of found) {
      for (const domain of this.domains.get(role) ?? []) {
        for (const name of this.members.get(domain)?.get(role) ?? []) found.add(name);
      }
    }
    return [...found];
  }

  /** As `holders(…).cutShort`, but without a search for each role of an ordinary hierarchy. */
  isCutShort(role: string, domain: string): boolean {
    const deep = entry(this.deep, domain, () => endsOfLongPaths(this.members.get(domain) ?? new Map()));
    return deep.has(role) && this.holders(role, domain).cutShort;
  }
}

function search(role: string, members: Members): Holders {
  const distances = new Map([[role, 0]]);
  for (const [name, distance] of distances) {
    for (const member of members.get(name) ?? []) {
      if (distances.has(member)) continue;
      if (distance === MOST_LINKS) return { names: [...distances.keys()], cutShort: true };
      distances.set(member, distance + 1);
    }
  }
  return { names: [...distances.keys()], cutShort: false };
}

/** The roles that some walk of more than `MOST_LINKS` links leads to. */
function endsOfLongPaths(members: Members): Set<string> {
  let ends = new Set(members.keys());
  for (let links = 1; links <= MOST_LINKS; links++) {
    const shorter = ends;
    ends = new Set([...shorter].filter((role) => [...(members.get(role) ?? [])].some((name) => shorter.has(name))));
  }
  return ends;
}
