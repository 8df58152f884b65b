import { entry } from "../../source/multimap.js";
import { figure } from "../../source/wording.js";
import type { Warning } from "../imported.js";

/** A line that could not be carried over exactly. */
export interface Inexact {
  /** The file and line. */
  readonly place: string;
  /** Whether the import grants more or less than Casbin does because of it. */
  readonly drift: "wider" | "narrower" | "wider or narrower";
  readonly reason: string;
}

export function inexactText({ place, drift, reason }: Inexact): string {
  return `${place}: ${drift}: ${reason}`;
}

/** All that the user must be told about an import. */
export class Findings {
  private readonly lines = new Map<string, Inexact>();
  private readonly surprises = new Map<string, { places: Set<string>; hint: string | undefined }>();

  /** Records it, and gives the comment that marks it in the output. */
  inexact(item: Inexact): string {
    const text = inexactText(item);
    this.lines.set(text, item);
    return text;
  }

  /** Something that is carried over as Casbin reads it, but may not be what its author thinks. */
  warn(place: string, message: string, hint?: string): void {
    entry(this.surprises, message, () => ({ places: new Set<string>(), hint })).places.add(place);
  }

  inexactLines(): Inexact[] {
    return [...this.lines.values()];
  }

  warnings(): Warning[] {
    return [...this.surprises].map(([message, { places, hint }]) => {
      const [first] = places;
      return { message: `${first}${places.size > 1 ? ` and ${figure(places.size - 1)} more` : ""}: ${message}`, hint };
    });
  }
}
