import { askedRegion } from "../analysis/asked.js";
import { decide } from "../analysis/decision.js";
import { starredNames } from "../analysis/listing.js";
import { whatCan, whoCan } from "../analysis/queries.js";
import { explain } from "../analysis/reasons.js";
import { isStateRelation, Relations, STATE_RELATIONS } from "../analysis/relations.js";
import type { Region } from "../analysis/state/entities.js";
import type { PolicyState } from "../analysis/state/policy-state.js";
import { reasonJson } from "../report/reasons.js";
import { unescaped } from "../report/starred-names.js";
import { CbacoError } from "../source/error.js";
import { quoted } from "../source/wording.js";
import { nameFrom } from "./arguments.js";
import type { Questions } from "./policy-types.js";

type Kind = "principal" | "action" | "resource";

export function questionsOn(current: () => PolicyState): Omit<Questions, "verify"> {
  const id = (kind: Kind, name: string): number => current().names(kind).locate(nameFrom(name, kind));
  const region = (kind: Kind, name: string): Region => askedRegion(current(), kind, nameFrom(name, kind));
  const plain = <Data>(data: Data): Data => unescaped(data, starredNames(current()));
  return {
    decide: (principal, action, resource) =>
      decide(current(), id("principal", principal), id("action", action), id("resource", resource)),
    explain(principal, action, resource) {
      const { decision, because } = explain(
        current(),
        id("principal", principal),
        id("action", action),
        id("resource", resource),
      );
      return { decision, because: because.map(reasonJson) };
    },
    whoCan(action, resource) {
      const found = whoCan(current(), region("action", action), region("resource", resource));
      const having = (...shares: string[]): string[] =>
        found.filter(({ share }) => shares.includes(share)).map(({ principal }) => principal);
      const uncovered = found.filter(({ under }) => under !== undefined).map(({ principal }) => principal);
      return plain({
        principals: having("all", "most"),
        partly: having("part"),
        ...(uncovered.length > 0 && { uncovered }),
      });
    },
    whatCan: (principal) =>
      plain(
        whatCan(current(), region("principal", principal).own).granted.map(({ action, resource }) => ({
          action,
          resource,
        })),
      ),
    relation(name) {
      if (isStateRelation(name)) return plain(new Relations(current()).rows(name));
      throw new CbacoError(`there is no relation ${quoted(String(name))} of a policy`, {
        hint: `ask for one of ${STATE_RELATIONS.join(", ")}`,
      });
    },
  };
}
