import { describe, expect, it } from "vitest";
import { Source } from "../../../src/source/source.js";
import { describeLog } from "../../../src/syntax/policy/log-description.js";
import { parsePolicy } from "../../../src/syntax/policy/parse.js";

function described(...lines) {
  const { file, diagnostics } = parsePolicy(new Source("p.cbaco", `log "door-*.log" {\n${lines.join("\n")}\n}`));
  const log = file.statements[0] && describeLog(file.statements[0], diagnostics);
  return { log, messages: diagnostics.map(({ message }) => message) };
}

describe("a log statement", () => {
  it("takes a field from columns, paths, templates and fixed text", () => {
    const { log, messages } = described(
      'subject = badge.owners.0.id or "Card holder"',
      'resource = "door/${Door no.}*"',
      '  or "lobby" as text',
    );
    expect(messages).toEqual([]);
    expect(log.glob).toBe("door-*.log");
    expect(log.fields).toMatchObject({
      subject: [{ sources: [{ literals: ["", ""], columns: ["badge.owners.0.id"] }, { columns: ["Card holder"] }] }],
      resource: [
        {
          sources: [
            { literals: ["door/", "*"], columns: ["Door no."] },
            { literals: ["lobby"], columns: [] },
          ],
        },
      ],
    });
  });

  it("keeps its settings, conditions and shapes of lines", () => {
    const { log } = described(
      "time-format = epoch-ms",
      "year = 2031",
      "skip where not reader.kind == exit",
      "attempt where code >= 2",
      'line "${time} ${subject}"',
      "skip other lines",
    );
    expect(log).toMatchObject({
      settings: { "time-format": "epoch-ms", year: "2031" },
      tests: {
        skip: [{ kind: "not", operand: { column: "reader.kind", comparator: "==", value: "exit" } }],
        attempt: [{ column: "code", comparator: ">=", value: 2 }],
      },
      lines: [{ literals: ["", " ", ""], columns: ["time", "subject"] }],
      skipOtherLines: true,
    });
  });

  it.each([
    ["subjet = a", "a log has no field or setting `subjet`"],
    ["time = a\ntime = b", "`time` is given twice"],
    ["ties = sideways", "`ties` cannot be `sideways`"],
    ['timezone = "Europe/Olso"', "there is no time zone `Europe/Olso`"],
    ["year = 31", "`31` is not a year"],
    ["sheet = a or b", "`sheet` takes one plain value"],
    ['line "${a}${b}"', "two holes have no text between them"],
    ["preliminary where a == b", "`preliminary` needs an `id`"],
    ["envelope = detail", "`envelope` needs an `only where`"],
    ['delimiter = "::"', "`::` is not a delimiter"],
    ["skip other lines", "`skip other lines` needs a `line`"],
    ['line "hello"', "this `line` has no hole"],
    ['line "${a}"\ncolumns a', "a log has either `columns` or `line`"],
    ["skip where a == $b", "a condition in a `log` can only test a column against fixed values"],
  ])("refuses %s", (line, message) => {
    expect(described(line).messages).toEqual([message]);
  });
});
