import { expect, test } from "vitest";
import { unusedFields } from "../../src/compile/judges-access.js";
import { jsonLines, refusal, replay } from "../support/histories.js";
import { policyFrom } from "../support/policy.js";

/** Each cell holds its column's name, so an event shows which columns were taken. */
async function taken(header: string, map = {}) {
  const row = header.split(",").map((name) => (/time|date/i.test(name) ? name.length : name));
  const { list, notes } = await replay(`${header}\n${row}\n`, { map });
  const [{ subject, action, resource, time }] = list;
  return { fields: [subject, action, resource, time / 1e6], notes };
}

test("the four plain names win over all others, with no note", async () => {
  expect(await taken("user,date,Activity,time,subject,action,resource")).toEqual({
    fields: ["subject", "action", "resource", 4],
    notes: [],
  });
});

test("in a process-mining log, Resource is who acted", async () => {
  const { fields, notes } = await taken("Case ID,Activity,Resource,user,date,Complete Timestamp");
  expect(fields).toEqual(["Resource", "Activity", "Case ID", 18]);
  expect(notes[0]).toContain("took `Resource` as the subject, `Activity` as the action");
});

test("one column never gives two fields by a guess", async () => {
  expect(await refusal(taken("Activity,Resource,time"))).toMatch(/no column for the resource/);
});

test("two candidates are an error, until --map chooses", async () => {
  const header = "time,user,actor,action,resource";
  expect(await refusal(taken(header))).toMatch(/could be the subject: `user` and `actor`.*--map subject=/);
  expect((await taken(header, { subject: "Actor" })).fields[0]).toBe("actor");
});

test("--map can say that there is no such column, and suggests a misspelt one", async () => {
  expect((await taken("time,user,action", { resource: "" })).fields).toEqual(["user", "action", undefined, 4]);
  expect(await refusal(taken("time,employee,action,obj", { subject: "employe" }))).toMatch(/did you mean `employee`/);
});

test("a column error is short, and proposes a column for each field with a value of it", async () => {
  const noise = Object.fromEntries(Array.from({ length: 90 }, (_, at) => [`detail${at}`, { userAgent: "x", n: at }]));
  const record = {
    ...noise,
    loggedAt: "2026-04-01T09:00:00Z",
    operationName: "Reset",
    by: { userName: "ida" },
    targetId: "t7",
  };
  const message = await refusal(replay(jsonLines([record])));
  expect(message).toContain("the subject may be `by.userName`, as in `ida`");
  expect(message).toContain(
    "--map subject=by.userName --map action=operationName --map resource=targetId --map time=loggedAt",
  );
  expect(message.length).toBeLessThan(500);
});

test("a business export's columns are proposed too", async () => {
  const message = await refusal(replay("Invoice No.,Step,Performed by,time\n7,Paid,ida,2026-04-01\n"));
  expect(message).toContain("--map 'subject=Performed by' --map action=Step --map 'resource=Invoice No.'");
});

test("--map joins columns", async () => {
  const text = "date,time,user,action,kind,id\n2026-03-01,09:00,ann,read,pods,web\n";
  const map = { resource: "kind+id" };
  expect(await refusal(replay(text, { map }))).toContain("--map time=date+time");
  const { list } = await replay(text, { map: { ...map, time: "date+time" } });
  expect(list[0]).toMatchObject({ resource: "pods/web", time: Date.parse("2026-03-01T09:00Z") * 1000 });
});

test("in JSON the columns are those of the whole file", async () => {
  const first = { time: 1, action: "boot", user: "system", date: "today" };
  const { list } = await replay(jsonLines([first, { time: 2, subject: "ann", action: "read", resource: "rec" }]));
  expect(list.map(({ subject }) => subject)).toEqual([undefined, "ann"]);
  const late = jsonLines([
    { time: 1, user: "a", action: "b", obj: "c" },
    { time: 2, actor: "a", action: "b" },
  ]);
  expect(await refusal(replay(late))).toMatch(/`user` and `actor`/);
});

test("a first event with no time is a bad row, not a missing column", async () => {
  const text = jsonLines([{ action: "a" }, { time: 2, subject: "ann", action: "read", resource: "rec" }]);
  expect(await refusal(replay(text))).toMatch(/log:1: this event has no time/);
});

test("a subject that is an object is never read as no subject", async () => {
  const event = (subject) => ({ time: 1, subject, action: "read", resource: "rec" });
  expect(await refusal(replay(jsonLines([event({ id: 7 })])))).toMatch(/no column for the subject.*`subject.id`/);
  for (const subjects of [
    ["ann", { id: 7 }],
    [["bob"], "ann"],
    ["ann", { who: { id: 7 } }],
  ]) {
    expect(await refusal(replay(jsonLines(subjects.map(event))))).toMatch(/`subject` holds an object or a list/);
  }
  expect((await replay(jsonLines([event({ id: 7 })]), { map: { subject: "subject.id" } })).list[0].subject).toBe("7");
});

test.each([
  ["never n: shipped($box)", true],
  ["obligation o: anyone must sign $box after shipped($box)", true],
  ["obligation o: anyone except $box must sign $box after shipped($box)", false],
  ["event signed($who) = $who sign _\nnever n: shipped(_)", false],
  ['never n: shipped(_) where subject == "bot"', false],
  ["category porter\nnever n: shipped(_)", false],
])("with `%s`, a log may have no column for the subject: %s", async (rule, isRead) => {
  const { policy } = policyFrom(`action ship, sign\nevent shipped($box) = _ ship $box\n${rule}`);
  const reading = replay("time,action,resource\n1,ship,b7\n", { unusedFields: unusedFields(policy) });
  if (isRead) expect(await reading).toMatchObject({ list: [{ subject: undefined, resource: "b7" }], notes: [] });
  else expect(await refusal(reading)).toContain("no column for the subject");
});
