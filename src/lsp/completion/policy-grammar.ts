// The policy language, with the kind of name that each place takes.
import * as T from "../../syntax/policy/tokens.js";
import { either, maybe, type Part, repeated, type Slot, separated, sequence, typed } from "./steps.js";

const name = (slot?: Slot): Part => typed(T.NAME, slot);
const variable = typed(T.VARIABLE, "variable");
const term = (slot: Slot): Part => either(name(slot), variable);
const list = (item: Part): Part => either(item, sequence("[", separated(item), "]"));
const declared = (slot: Slot): Part => separated(name(slot));

const value = either("true", "false", name(), typed(T.NUMBER));
const attributes = maybe("with", separated(sequence(name("attribute"), "=", value)));
const comparison = either(
  sequence(either(name("attribute"), variable), typed(T.COMPARATOR), either(value, variable)),
  sequence(variable, "in", term("category")),
);
/** Brackets need not pair up, so nothing here recurses. */
const condition = separated(sequence(repeated(either("not", "(")), comparison, repeated(")")), either("and", "or"));
const scheme = sequence(name("event"), maybe("(", separated(either(variable, "_", name())), ")"));
const place = (slot: Slot): Part => either("_", list(term(slot)));

const grant = sequence(
  ...[either("permit", "ban", "forbid"), list(term("category"))],
  ...["to", list(term("action")), list(term("resource"))],
);
const access = sequence(list(name("action")), list(name("resource")));
const claim = either(
  sequence("only", list(name("category")), "can", access),
  sequence("nobody", "can", separated(access, "and")),
  sequence("nobody", "in", separated(name("category"), "and")),
  sequence("at", "most", typed(T.NUMBER), "in", name("category")),
  sequence(list(name("principal")), either("can", "cannot"), access),
);
const state = either("pending", "fulfilled", "violated");
const holder = maybe("for", name("principal"));

export const STATEMENT = either(
  sequence("include", name("policy file")),
  sequence("use", name("strategy file")),
  sequence("action", declared("action"), maybe("in", declared("action"))),
  sequence("resource", declared("resource"), maybe("in", declared("resource"))),
  sequence(
    ...["category", declared("category")],
    maybe("in", declared("category"), maybe("for", either("permissions", "obligations"))),
    maybe("when", condition),
  ),
  sequence("principal", declared("principal"), maybe("in", declared("category")), attributes),
  grant,
  sequence(
    ...["event", name(), maybe("(", separated(typed(T.VARIABLE)), ")"), maybe("in", separated(scheme))],
    maybe("=", place("principal"), place("action"), place("resource"), maybe("where", condition)),
  ),
  sequence(
    ...["obligation", name(), ":", maybe("any"), list(term("category")), maybe("except", variable)],
    ...["must", name("action"), term("resource"), maybe("after", scheme), maybe("before", scheme)],
    maybe(either(sequence("within", typed(T.DURATION)), sequence("by", variable))),
  ),
  sequence("on", maybe("granted"), scheme),
  sequence("assert", claim),
  sequence("test", name()),
);

export const EFFECT = either(
  sequence("assign", term("principal"), "to", term("category")),
  sequence("unassign", term("principal"), "from", term("category")),
  sequence("set", term("principal"), ".", name("attribute"), "=", either(value, variable)),
  sequence(maybe("revoke"), grant),
  sequence("run", name("rule")),
);

export const TEST_LINE = either(
  sequence(
    ...["at", either(typed(T.DURATION), typed(T.STRING))],
    ...[either("_", name("principal")), name("action"), either("_", name("resource")), attributes],
  ),
  sequence("expect", "no", name("obligation"), maybe(state), holder),
  sequence("expect", name("obligation"), state, holder),
  sequence("expect", claim),
);
