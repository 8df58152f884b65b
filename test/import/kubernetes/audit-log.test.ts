import fc from "fast-check";
import { expect, test } from "vitest";
import { clusters, fromManifests, isAllowed, REQUESTS, USERS } from "../../support/clusters.js";
import { jsonLines, replay, triples } from "../../support/histories.js";
import { started } from "../../support/simulation.js";

const DECISION = "authorization.k8s.io/decision";
const ANN = { username: "ann", groups: ["system:authenticated"] };
const PODS = { resource: "pods", namespace: "dev", name: "web" };

/** Each line is one second after the last, and a request of its own unless it names its `auditID`. */
const logOf = (lines: object[]) =>
  jsonLines(
    lines.map((line, at) => ({
      kind: "Event",
      apiVersion: "audit.k8s.io/v1",
      auditID: `id-${at}`,
      stage: "ResponseComplete",
      requestURI: "/",
      verb: "get",
      user: ANN,
      stageTimestamp: new Date(at * 1000).toISOString(),
      ...line,
    })),
  );

test("names a request as the authorizer saw it", async () => {
  const log = logOf([
    { verb: "create", objectRef: PODS },
    { verb: "create", objectRef: { ...PODS, subresource: "exec" } },
    { objectRef: { resource: "jobs", apiGroup: "batch", subresource: "status", name: "a" } },
    { requestURI: "/live%7Az?verbose=1" },
    { impersonatedUser: { username: "bob" } },
    { user: {}, responseStatus: { code: 401 } },
  ]);
  const read = await replay(log);
  expect(triples(read)).toEqual([
    "ann create@dev pods",
    "ann create@dev pods/exec:web",
    "ann get jobs.batch/status:a",
    "ann get /livezz",
    "bob get /",
  ]);
  expect(read.list.map(({ groups }) => groups ?? [])).toEqual([...Array(4).fill(["group:system:authenticated"]), []]);
});

test("a separator within a part of a request is not taken for the start of the next", async () => {
  const asked = [
    { resource: "jobs.batch" },
    { resource: "pods:web" },
    { resource: "pods", subresource: "log:web" },
    { resource: "jobs", apiGroup: "batch:a.b", name: "c:d" },
  ];
  const { list } = await replay(logOf(asked.map((objectRef) => ({ objectRef }))));
  expect(list.map(({ resource }) => resource)).toEqual([
    "jobs%2Ebatch",
    "pods%3Aweb",
    "pods/log%3Aweb",
    "jobs.batch%3Aa.b:c:d",
  ]);
});

test("`patch` is no misspelling of `watch`, nor one of the cluster's namespaces of another", async () => {
  const role = (namespace) => ({
    apiVersion: "rbac.authorization.k8s.io/v1",
    kind: "Role",
    metadata: { name: "r", namespace },
  });
  const imported = fromManifests([role("dev"), role("devs")]).text;
  const user = { username: "root", groups: ["system:masters"] };
  const { list } = await replay(
    logOf([
      { user, verb: "watch", objectRef: PODS },
      { user, verb: "patch", objectRef: { ...PODS, namespace: "devs" } },
    ]),
  );
  const { simulation, finish } = started(`${imported}event edit = _ "patch@dev" pods\nnever edits: edit`);
  for (const event of list) simulation.feed(event);
  expect(finish().report).toMatchObject({ verdict: "clean", warnings: [] });
});

test("counts a request once, at its first line after it was received", async () => {
  const stages = [
    ["a", "RequestReceived"],
    ["b", "RequestReceived"],
    ["a", "ResponseStarted"],
    ["c", "ResponseComplete"],
    ["a", "ResponseComplete"],
  ];
  const { list } = await replay(
    logOf(stages.map(([auditID, stage]) => ({ auditID, stage, requestURI: `/${auditID}` }))),
  );
  expect(list.map(({ resource, time, attempt }) => [resource, time / 1e6, attempt !== undefined])).toEqual([
    ["/b", 1, true],
    ["/a", 2, false],
    ["/c", 3, false],
  ]);
});

test("a random cluster's own log is clean, and a wrong recorded answer is drift", { timeout: 600_000 }, async () => {
  const people = [
    ...USERS.filter(({ username }) => !username.startsWith("group:")),
    ...["ops", "system:masters", "unbound"].map((group) => ({
      username: "visitor",
      groups: ["system:authenticated", group],
    })),
  ];
  const possible = REQUESTS.filter(({ verb, name, subresource }) => !(verb === "create" && name && !subresource));
  const asked = fc.noBias(
    fc.array(fc.tuple(fc.constantFrom(...people), fc.constantFrom(...possible)), { minLength: 200, maxLength: 200 }),
  );
  await fc.assert(
    fc.asyncProperty(clusters, asked, async (objects, requests) => {
      const answers = requests.map(([user, request]) => isAllowed(objects, user, request));
      const lines = requests.map(([user, { verb, path, ...objectRef }], at) => ({
        user,
        verb,
        ...(path ? { requestURI: path } : { objectRef }),
        annotations: { [DECISION]: answers[at] ? "allow" : "forbid" },
      }));
      const { list } = await replay(logOf(lines));
      const reportOn = (events) => {
        const { simulation, finish } = started(fromManifests(objects).text);
        const granted = events.map((event) => simulation.feed(event) === "grant");
        return { granted, ...finish().report };
      };
      expect(reportOn(list)).toMatchObject({ granted: answers, verdict: "clean", summary: { drift: 0 } });
      const drifted = reportOn(list.with(0, { ...list[0], allowed: !answers[0] }));
      expect(drifted).toMatchObject({ granted: answers, summary: { drift: 1 } });
      expect(drifted.verdict).not.toBe("clean");
    }),
    { numRuns: Number(process.env.CBACO_FUZZ_RUNS ?? 10) },
  );
});

test("a user who is named like a group has that user's rights, and not the group's", async () => {
  const apiVersion = "rbac.authorization.k8s.io/v1";
  const given = (name: string, verb: string, subject: object) => [
    { apiVersion, kind: "ClusterRole", metadata: { name }, rules: [{ verbs: [verb], nonResourceURLs: ["*"] }] },
    {
      apiVersion,
      kind: "ClusterRoleBinding",
      metadata: { name },
      roleRef: { kind: "ClusterRole", name },
      subjects: [subject],
    },
  ];
  const objects = [
    ...given("a", "get", { kind: "Group", name: "ops" }),
    ...given("b", "put", { kind: "User", name: "group:ops" }),
  ];
  const users = [{ username: "group:ops" }, { username: "group:system:masters" }, { username: "ann", groups: ["ops"] }];
  const { list } = await replay(logOf(users.flatMap((user) => ["get", "put"].map((verb) => ({ user, verb })))));
  const { simulation } = started(fromManifests(objects).text);
  expect(list.map((event) => simulation.feed(event) === "grant")).toEqual([false, true, false, false, true, false]);
});

test("a request counts once, as the same line, when its rotated files come newest first", async () => {
  const stages = ["a RequestReceived", "b RequestReceived", "c RequestReceived", "a ResponseStarted"]
    .concat("b ResponseComplete", "d ResponseStarted", "a ResponseComplete", "d ResponseComplete")
    .map((each) => each.split(" "));
  const lines = logOf(stages.map(([auditID, stage]) => ({ auditID, stage, requestURI: `/${auditID}` }))).split(/^/m);
  for (const size of [1, 2, 3, 4, 5, 6, 7]) {
    const files = lines.flatMap((_, at) => (at % size === 0 ? lines.slice(at, at + size).join("") : []));
    const { list } = await replay(files.reverse());
    expect(list.map(({ resource, time, attempt }) => `${resource} ${time / 1e6} ${attempt !== undefined}`)).toEqual([
      "/c 2 true",
      "/a 3 false",
      "/b 4 false",
      "/d 5 false",
    ]);
  }
});
