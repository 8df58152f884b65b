import { SaxesParser } from "saxes";
import { PolicyGraph } from "../../src/analysis/graph/policy-graph.js";
import { nameOf } from "../../src/report/picture/captions.js";
import { strokeOf } from "../../src/report/picture/picture-of.js";
import { viewOf } from "../../src/report/picture/views/view.js";
import { policyFrom } from "./policy.js";

export const CLINIC = `
action read, write, notify
resource "record/*", "record/vip", log, spare
category staff
category doctor, nurse in staff
category surgeon in doctor
category intern in doctor for obligations
category visitor
principal ann, abe in doctor
principal sue in surgeon
principal ned in nurse
principal ian in intern
principal vic in visitor
permit staff to read "record/*"
permit doctor to write ["record/*", log]
ban doctor to read "record/vip"
forbid nurse to write log
event opened($who) = $who read "record/*"
event closed = _ write log
obligation tell: doctor must notify log after opened($self) before closed within 2h
`;

export const HOSTILE = [
  "</text><script>alert(1)</script>",
  'a\\N "b" &amp; c\\',
  "]]>\u0000\u001b\n\t\ud800\uffff",
  "x".repeat(50_000),
  "日本語".repeat(30),
];

export const HOSTILE_POLICY = HOSTILE.map((name) => JSON.stringify(name))
  .map(
    (name) =>
      `action ${name}\nresource ${name}\ncategory ${name}\nprincipal ${name} in ${name}\npermit ${name} to ${name} ${name}\n`,
  )
  .join("");

export const policyGraphOf = (text: string) => new PolicyGraph(policyFrom(text).state);

export const viewFrom = (text: string) => viewOf(policyGraphOf(text).graph);

export const namesIn = (view, type: string) =>
  view.nodes
    .filter((node) => node.type === type)
    .map(nameOf)
    .sort();

/** Such as "permit staff: read record/*". */
export const grantsIn = (view) =>
  view.edges
    .filter((edge) => edge.type === "CPr")
    .map((edge) => `${strokeOf(edge)} ${nameOf(edge.from.node)}: ${nameOf(edge.to.node)}`)
    .sort();

/** Every element with its own text. Throws unless the XML is well-formed. */
export function elementsOf(xml: string) {
  const parser = new SaxesParser();
  const [all, open] = [[], []];
  parser.on("opentag", ({ name, attributes }) => {
    open.push({ name, attributes, text: "" });
    all.push(open.at(-1));
  });
  parser.on("text", (text) => open.length > 0 && Object.assign(open.at(-1), { text: open.at(-1).text + text }));
  parser.on("closetag", () => open.pop());
  parser.write(xml).close();
  return all;
}

export function written(writer: (write: (text: string) => void) => void) {
  const pieces = [];
  writer((piece) => pieces.push(piece));
  return pieces.join("");
}

/** In the browser: the texts of the pictures that overlap another or reach past their picture. */
export function clashingTexts(page) {
  return page.evaluate(() =>
    [...document.querySelectorAll("svg[role=img]")].flatMap((svg) => {
      const frame = svg.getBoundingClientRect();
      const texts = [...svg.querySelectorAll("text")].map((text) => [text.textContent, text.getBoundingClientRect()]);
      const meets = (a, b) =>
        a.left < b.right - 1 && b.left < a.right - 1 && a.top < b.bottom - 2.5 && b.top < a.bottom - 2.5;
      const isInside = (box) =>
        box.left >= frame.left && box.right <= frame.right && box.top >= frame.top && box.bottom <= frame.bottom;
      return texts
        .filter(([, box], i) => !isInside(box) || texts.slice(0, i).some(([, other]) => meets(box, other)))
        .map(([text]) => text);
    }),
  );
}
