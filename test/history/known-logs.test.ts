import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { ROOT } from "../support/cli.js";
import { jsonLines, microsecondsOf, refusal, replay, replayFolder, triples, wanted } from "../support/histories.js";

const T = "2026-05-04T10:00:00Z";
const trail = (more = {}) => ({
  eventVersion: "1.10",
  userIdentity: { arn: "arn:ida", principalId: "P1" },
  eventTime: T,
  eventSource: "kms.amazonaws.com",
  eventName: "Decrypt",
  requestParameters: { tags: [{ key: "k" }] },
  ...more,
});
const okta = (more = {}) => ({
  uuid: "u",
  published: T,
  eventType: "user.session.start",
  actor: { id: "0", alternateId: "ida@x" },
  ...more,
});
const github = (more = {}) => ({
  "@timestamp": Date.parse(T),
  action: "repo.destroy",
  actor: "ida",
  user: "other",
  ...more,
});
const fhir = (more = {}) => ({
  resourceType: "AuditEvent",
  recorded: T,
  action: "R",
  agent: [
    { who: { display: "Portal" }, requestor: false },
    { who: { reference: "Practitioner/4" }, requestor: true },
  ],
  entity: [{ what: { reference: "#inner" } }, { what: { reference: "Patient/9/_history/2" } }],
  ...more,
});

test.each([
  [trail(), "arn:ida kms:Decrypt kms.amazonaws.com", false],
  [
    trail({ resources: [{ ARNPrefix: "p" }, { ARN: "arn:key" }], errorCode: "Denied" }),
    "arn:ida kms:Decrypt arn:key",
    true,
  ],
  [trail({ userIdentity: { invokedBy: "s3", principalId: "P" } }), "s3 kms:Decrypt kms.amazonaws.com", false],
  [trail({ userIdentity: { arn: "", principalId: "P" }, eventSource: "mine" }), "P mine:Decrypt mine", false],
  [trail({ responseElements: { ConsoleLogin: "Failure" } }), "arn:ida kms:Decrypt kms.amazonaws.com", true],
  [trail({ userIdentity: { onBehalfOf: { userId: "u-7" } } }), "u-7 kms:Decrypt kms.amazonaws.com", false],
  [{ source: "aws.kms", time: T, detail: trail() }, "arn:ida kms:Decrypt kms.amazonaws.com", false],
  [okta({ target: null, outcome: { result: "DENY" } }), "ida@x user.session.start okta", true],
  [
    okta({ target: [{ id: "t0", alternateId: null }, { alternateId: "second" }] }),
    "ida@x user.session.start t0",
    false,
  ],
  [
    okta({ target: [{ id: "t0", alternateId: "Wiki" }], outcome: { result: "SUCCESS" } }),
    "ida@x user.session.start Wiki",
    false,
  ],
  [github({ repo: "o/r", org: "o" }), "ida repo.destroy o/r", false],
  [github({ "@timestamp": undefined, created_at: Date.parse(T) }), "ida repo.destroy github", false],
  [fhir({ outcome: "0" }), "Practitioner/4 read Patient/9", false],
  [fhir({ outcome: "8", entity: undefined }), "Practitioner/4 read fhir", true],
  [
    fhir({
      action: undefined,
      code: { coding: [{ code: "110122" }] },
      entity: [],
      patient: { reference: "Patient/1" },
      outcome: { code: { code: "error" } },
    }),
    "Practitioner/4 110122 Patient/1",
    true,
  ],
])("record %# is read with no flags", async (record, triple, attempt) => {
  const result = await replay(JSON.stringify(record, null, 1));
  expect([triples(result), result.list[0].time, !!result.list[0].attempt]).toEqual([
    [triple],
    microsecondsOf(T),
    attempt,
  ]);
  expect(result.notes).toEqual([expect.stringContaining("read as a log of the kind")]);
});

test("a Bundle gives its AuditEvents, with the attributes that they have alone", async () => {
  const entry = [{ resource: { resourceType: "Patient" } }, { fullUrl: "x", resource: fhir({ outcome: "0" }) }];
  const bundle = JSON.stringify({ resourceType: "Bundle", total: 1, link: [{ relation: "self" }], entry });
  const result = await replay(bundle + bundle, { attributes: [wanted("outcome"), wanted("crud")] });
  expect(result).toMatchObject({ events: 2, filtered: 2, list: [{ values: ["0", "R"] }, { number: 4 }] });
});

test("a bucket is read as it is delivered: digests and Insights are no events, and its order is no doubt", async () => {
  const file = (value) => gzipSync(JSON.stringify(value));
  const later = trail({ eventTime: "2026-05-04T11:00:00Z" });
  const days = Object.fromEntries(
    [1, 2, 3, 4].map((day) => [`trail/${day}/a.json.gz`, file({ Records: [later, trail(), trail()] })]),
  );
  const result = await replayFolder({
    ...days,
    "digest/a.json.gz": file({
      awsAccountId: "1",
      digestStartTime: T,
      logFiles: [{ s3Object: "a", newestEventTime: T }],
    }),
    "insight/a.json.gz": file({
      Records: [{ eventTime: T, eventType: "AwsCloudTrailInsight", insightDetails: { eventName: "x" } }],
    }),
    ".DS_Store": "\0\0\0",
    "README.md": "Logs",
  });
  expect(result).toMatchObject({ events: 12, filtered: 2, ties: 0 });
  expect(result.notes).toEqual([expect.stringMatching(/and 5 more files: .*`cloudtrail`/), "merged the files by time"]);
});

test("a file is read the same after one of a known kind as on its own", async () => {
  const files = {
    a: jsonLines([okta()]),
    b: `time,user,act,obj\n${T},ida,wave,crowd\n`,
    c: jsonLines([okta({ n: 1 })]),
    d: jsonLines([github({ n: 2 })]),
    e: jsonLines([{ time: T, user: "uma", act: "nod", obj: "ida" }]),
    f: jsonLines([okta()]),
    g: jsonLines([okta(), {}]),
  };
  const result = await replayFolder(files, "", { attributes: [wanted("n")], skipBadRows: true });
  expect(result.list.map(({ subject, values }) => `${subject} ${values}`)).toEqual([
    "ida@x ",
    "ida ",
    "ida@x 1",
    "ida 2",
    "uma ",
    "ida@x ",
    "ida@x ",
  ]);
  expect(result.notes.at(-1)).toMatch(/g:2: skipped/);
});

test("kinds can be joined in one file, also past the point where records are learnt", async () => {
  const plain = { time: T, subject: "ida", action: "wave", resource: "crowd" };
  const lines = jsonLines([...Array(1200).fill(okta()), github(), plain, fhir()]);
  const result = await replay(`${lines}${JSON.stringify({ Records: [trail()] })}${JSON.stringify([okta()])}`);
  expect(result.list.slice(1199).map(({ action }) => action)).toEqual(
    "user.session.start repo.destroy wave read kms:Decrypt user.session.start".split(" "),
  );
});

test("a record of no kind among them is a bad row, wherever it stands", async () => {
  expect(await refusal(replay(jsonLines([okta(), { note: "x" }])))).toMatch(/log:2: this record is not of the kind/);
  expect(await refusal(replay(jsonLines([{ note: "x" }, okta()])))).toMatch(/log:1: this record is not of the kind/);
});

test("--map, or the four fields in a record, come before any kind", async () => {
  const map = { subject: "actor.id", action: "eventType", time: "published", resource: "" };
  expect(triples(await replay(jsonLines([okta()]), { map }))).toEqual(["0 user.session.start undefined"]);
  expect(triples(await replay(jsonLines([trail({ time: 1, subject: "a", action: "b", resource: "c" })])))).toEqual([
    "a b c",
  ]);
});

test("a blank field does not make a known kind of a plain log's row, wherever the row stands", async () => {
  const whole = { "@timestamp": T, actor: "ida", action: "doc.read", object: "d", org: "o" };
  const [noResource, noSubject] = [
    { ...whole, object: undefined },
    { ...whole, actor: undefined },
  ];
  const expected = ["ida doc.read undefined", "ida doc.read d", "undefined doc.read d"];
  expect(triples(await replay(jsonLines([noResource, whole, noSubject])))).toEqual(expected);
  const table = `@timestamp,actor,action,object,org\n${T},ida,doc.read,,o\n${T},ida,doc.read,d,o\n${T},,doc.read,d,o\n`;
  expect(triples(await replay(table))).toEqual(expected);
});

test("a kind's records keep their kind beside plain ones that have other columns", async () => {
  const records = [github(), { time: T, subject: "a", action: "b", resource: "c" }, github()];
  const ofKind = "ida repo.destroy github";
  expect(triples(await replay(jsonLines(records)))).toEqual([ofKind, "a b c", ofKind]);
});

test("a plain event about a patient is not left out as a FHIR resource", async () => {
  const read = await replay(`time,user,action,resourceType\n${T},ida,read,Patient\n`, { unusedFields: ["resource"] });
  expect([triples(read), read.filtered]).toEqual([["ida read undefined"], 0]);
});

test("a bad row of a plain log is not left out as a FHIR resource", async () => {
  const table = `time,user,action,object,resourceType\n,ida,read,,Patient\n${T},ida,read,p,Patient\n`;
  expect(await refusal(replay(table))).toMatch(/log:2: this event has no time/);
});

test("a kind is known in a table too", async () => {
  expect(
    triples(await replay(`action,actor,user,org,repo,created_at\nteam.create,ida,,o,,${Date.parse(T)}\n`)),
  ).toEqual(["ida team.create o"]);
});

test("a copy of a kind in the policy takes its place, and leaves other records alone", async () => {
  const copy = readFileSync(join(ROOT, "policies/std/logs/okta.cbaco"), "utf8").replace("actor.alternateId or ", "");
  const result = await replayFolder({ a: jsonLines([okta(), github()]) }, copy);
  expect(result.list.map(({ subject }) => subject)).toEqual(["0", "ida"]);
});

test.each([0, 200_000])("an AuditEvent is no wrapper of what it contains, which is %i bytes long", async (length) => {
  const event = fhir({ contained: [{ resourceType: "OperationOutcome", text: "x".repeat(length) }] });
  const result = await replayFolder({ alone: JSON.stringify(event), lines: jsonLines([fhir(), event, event]) });
  expect(result).toMatchObject({ events: 4, filtered: 0 });
  expect(result.notes.join()).not.toContain("contained");
});

test("a search may bring along any resource, or find nothing and give no total", async () => {
  const page = (more) => JSON.stringify({ resourceType: "Bundle", type: "searchset", link: [{ url: "u" }], ...more });
  const entry = [{ fullUrl: "u", resource: { resourceType: "Location" } }, { resource: fhir() }];
  const pages = [page({}), page({ entry }), page({ total: 0, entry })];
  expect(await replay(pages)).toMatchObject({ events: 2, filtered: 3 });
  expect(await replay(pages.join("\n"))).toMatchObject({ events: 2, filtered: 3 });
});

test("an empty delivery may be joined to the records before it", async () => {
  expect(await replay(jsonLines([trail(), { Records: [] }, trail()]))).toMatchObject({ events: 2, skipped: 0 });
});

test("Okta's console writes a table, with other names", async () => {
  const header = "event_type,uuid,timestamp,outcome.result,actor.id,actor.alternate_id,target0.id,target0.alternate_id";
  const result = await replay(`${header}\nuser.lock,u,${T},FAILURE,0,ida@x,1,joe@x\n`);
  expect([triples(result), !!result.list[0].attempt]).toEqual([["ida@x user.lock joe@x"], true]);
});

test("a copy of a file is warned of, zipped or not, but not a file that only starts and ends alike", async () => {
  const lines = (uuid: string) => jsonLines([okta(), okta({ uuid }), okta()]);
  expect((await replayFolder({ a: lines("1"), b: lines("2") })).warnings).toEqual([]);
  const { warnings } = await replayFolder({ a: lines("1"), "a.gz": gzipSync(lines("1")) });
  expect(warnings).toMatchObject([{ message: expect.stringMatching(/a\.gz has the same content as .*a, so/) }]);
});

test.each([
  ["a row with no header", `${T},ida,wave,crowd\n`],
  ["a line of text", "May  4 10:00:00 gate opened\n"],
  ["lines of text", "May  4 10:00:00 gate opened, twice\nMay  4 10:00:01 gate shut\n"],
  ["a FHIR server's error", '{"resourceType": "OperationOutcome"}'],
])("%s among other files is no empty log", async (_, b) => {
  expect(await refusal(replayFolder({ a: jsonLines([okta()]), b }))).toMatch(/b has no column for the /);
});
