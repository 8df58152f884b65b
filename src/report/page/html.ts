import { visible } from "../visible.js";

/** Markup that is safe as it stands. Construct one only around text that has been escaped, such as a drawn picture. */
export class Html {
  constructor(readonly markup: string) {}
}

/** What may stand in a template. A string is always text, and `false` or `undefined` is nothing. */
export type Content = Html | string | number | false | undefined | readonly Content[];

/** A template whose values are escaped, line breaks included. An attribute's value must stand in double quotes. */
export function html(parts: TemplateStringsArray, ...values: Content[]): Html {
  // The template's own indentation means nothing, and would be repeated for each row of a table.
  return new Html(parts.map((part, i) => part.replace(/\n\s*/g, "\n") + markupOf(values[i])).join(""));
}

function markupOf(content: Content): string {
  if (content === false || content === undefined) return "";
  if (content instanceof Html) return content.markup;
  if (typeof content === "object") return content.map(markupOf).join("");
  return visible(String(content)).replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
}
