// Runs the steps of action.yml as a runner would, in a repository of its own and against a stand-in for GitHub's API.
import { execFile, execFileSync } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { parse } from "yaml";
import { folderWith, ROOT } from "../support/cli.js";
import { blocksOf } from "../support/manual/pages.js";

const action = parse(readFileSync(join(ROOT, "action.yml"), "utf8"));
const starter = (name: string) => readFileSync(join(ROOT, "policies/starter", name), "utf8");
const BOT = { type: "Bot" };

/** A repository whose one commit has the starter's files, with `name` for the policy's. */
function repository(name = "policy.cbaco") {
  const folder = folderWith({ [name]: starter("policy.cbaco"), "history.json": starter("history.json") });
  for (const args of ["init -q", "add -A", "-c user.name=t -c user.email=t@example.org commit -qm first"]) {
    execFileSync("git", args.split(" "), { cwd: folder });
  }
  return folder;
}

/** Serves the comments of pull request 7, and returns its address. */
async function githubWith(comments: object[]) {
  const server = createServer(async (request, response) => {
    const { pathname, searchParams } = new URL(request.url, "http://localhost");
    const route = `${request.method} ${pathname.replace("/repos/acme/policies/issues", "")}`;
    const edited = comments.find(({ id }) => route === `PATCH /comments/${id}`);
    const [size, page] = ["per_page", "page"].map((name) => Number(searchParams.get(name)));
    if (request.headers.authorization !== "Bearer token") response.statusCode = 401;
    else if (edited) Object.assign(edited, await json(request));
    else if (route === "POST /7/comments") comments.push({ id: comments.length, user: BOT, ...(await json(request)) });
    else if (route !== "GET /7/comments") response.statusCode = 404;
    response.end(JSON.stringify(comments.slice((page - 1) * size, page * size)));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  return `http://127.0.0.1:${server.address().port}`;
}

/** Runs the last step. The first would rebuild dist/ under the other tests. */
function runAction(cwd: string, given: object, { api = "", from = "acme/policies", token = "token" } = {}) {
  const event = { pull_request: { number: 7, head: { repo: { full_name: from } } } };
  const runner = folderWith({ event: JSON.stringify(event), summary: "" });
  const defaults = Object.entries(action.inputs).map(([name, input]) => [name, input.default]);
  const context = {
    "${{ toJSON(inputs) }}": JSON.stringify({ ...Object.fromEntries(defaults), ...given }),
    "${{ github.token }}": token,
  };
  const step = action.runs.steps.at(-1);
  const env = {
    PATH: process.env.PATH,
    GITHUB_ACTION_PATH: ROOT,
    GITHUB_API_URL: api,
    GITHUB_EVENT_PATH: join(runner, "event"),
    GITHUB_REPOSITORY: "acme/policies",
    GITHUB_STEP_SUMMARY: join(runner, "summary"),
    ...Object.fromEntries(Object.entries(step.env).map(([name, value]) => [name, context[value]])),
  };
  return new Promise((resolve) => {
    execFile("bash", ["-eo", "pipefail", "-c", step.run], { cwd, env }, (error, log) =>
      resolve({ status: error?.code ?? 0, log, summary: readFileSync(env.GITHUB_STEP_SUMMARY, "utf8") }),
    );
  });
}

test("passes a sound policy, whatever its file is called", async () => {
  const name = "-a b $(touch made).cbaco";
  const folder = repository(name);
  const result = await runAction(folder, { paths: name, policy: name, histories: "history.json" });
  expect(result).toMatchObject({ status: 0, log: expect.stringMatching(/1 test passed.*Verdict: clean/s) });
  expect(existsSync(join(folder, "made"))).toBe(false);
  expect(action.runs.steps.filter(({ run }) => run.includes("${{"))).toEqual([]);
});

test("a warning fails it, and is still annotated and written as SARIF, and the other checks run", async () => {
  const folder = repository();
  appendFileSync(join(folder, "policy.cbaco"), "principal alice in engineer\n");
  const { status, log } = await runAction(folder, { sarif: "out.sarif", checks: "check\ntest" });
  expect(status).toBe(1);
  const obeyed = log.replace(/^::stop-commands::(\S+)$.*?^::\1::$/gms, "");
  expect(obeyed.trim()).toMatch(/^::warning file=policy.cbaco,.*cbaco redundant.*$/);
  expect(log).toContain("1 test passed");
  expect(JSON.parse(readFileSync(join(folder, "out.sarif"), "utf8")).runs[0].results).toHaveLength(1);
});

test.each([
  ["inconclusive", (text) => text.replace('"alice"', '"alicia"')],
  ["breached", (text) => text.replace("2026-03-02T08", "2026-03-05T08")],
])("a log that is %s fails it", async (verdict, edit) => {
  const folder = repository();
  writeFileSync(join(folder, "history.json"), edit(starter("history.json")));
  const result = await runAction(folder, { checks: "", histories: "history.json" });
  expect(result).toMatchObject({ status: 1, log: expect.stringContaining(`Verdict: ${verdict}`) });
});

test("keeps one comment of its own up to date, and edits no other", async () => {
  const others = () => Array.from({ length: 120 }, (_, id) => ({ id, user: BOT, body: "Coverage rose." }));
  const comments = others();
  const api = await githubWith(comments);
  const folder = repository();
  const inputs = { checks: "", base: "HEAD", comment: "true" };
  appendFileSync(join(folder, "policy.cbaco"), "principal bob in lead\n");
  expect(await runAction(folder, inputs, { api })).toMatchObject({
    status: 0,
    summary: expect.stringContaining("bob"),
  });
  const { body } = comments[120];
  expect(body).toContain("bob");

  comments[0] = { id: 0, user: { type: "User" }, body };
  comments.push({ id: 121, user: BOT, body: "Deployed." });
  expect(await runAction(folder, { ...inputs, base: "missing" }, { api })).toMatchObject({ status: 2 });
  expect(comments.map((each) => each.body)).toEqual([
    body,
    ...others()
      .slice(1)
      .map((each) => each.body),
    expect.stringContaining("could not compare"),
    "Deployed.",
  ]);
});

test.each([
  [{ from: "fork/policies", token: "read-only" }, 0, "from a fork"],
  [{ token: "read-only" }, 2, "pull-requests: write"],
])("says why it cannot comment with %j", async (options, status, words) => {
  const inputs = { checks: "", base: "HEAD", comment: "true" };
  const result = await runAction(repository(), inputs, { api: await githubWith([]), ...options });
  expect(result).toMatchObject({ status, log: expect.stringContaining(words) });
});

test.each([
  [{ checks: "chek" }, "`checks` has `chek`"],
  [{ strict: "yes" }, "true or false"],
  [{ comment: "true" }, "needs `base`"],
])("refuses %j", async (inputs, words) => {
  expect(await runAction(folderWith(), inputs)).toMatchObject({ status: 2, log: expect.stringContaining(words) });
});

test("the manual's workflow gives it inputs that it has, and uploads its SARIF after a failure", () => {
  const { body } = blocksOf(readFileSync(join(ROOT, "docs/guides/ci.md"), "utf8")).find(
    ({ language }) => language === "yaml",
  );
  const { permissions, jobs } = parse(body);
  const [, cbaco, upload] = jobs.policy.steps;
  expect(Object.keys(action.inputs)).toEqual(expect.arrayContaining(Object.keys(cbaco.with)));
  expect(permissions).toMatchObject({ "pull-requests": "write", "security-events": "write" });
  expect(upload).toMatchObject({ if: expect.stringContaining("!cancelled()"), with: { sarif_file: cbaco.with.sarif } });
});
