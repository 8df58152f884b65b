import { CbacoError } from "../../source/error.js";
import { type Span, whereIs } from "../../source/source.js";

export function refusal(reason: string, place?: Span, hint?: string): CbacoError {
  return new CbacoError(`cannot rename: ${reason}${place ? ` (${whereIs(place)})` : ""}`, { hint });
}
