// Keeps one comment on a pull request for each workflow, job and policy, through GitHub's REST API.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";

/** @typedef {{ id: number, body: string, user: { type: string } | null }} Comment */

const { GITHUB_API_URL, GITHUB_EVENT_PATH, GITHUB_JOB, GITHUB_REPOSITORY, GITHUB_TOKEN, GITHUB_WORKFLOW } = process.env;
const PAGE_SIZE = 100;

/** @param {string} method @param {string} path @param {string} [body] @returns {Promise<unknown>} */
async function request(method, path, body) {
  const response = await fetch(`${GITHUB_API_URL}/repos/${GITHUB_REPOSITORY}/issues/${path}`, {
    method,
    headers: { accept: "application/vnd.github+json", authorization: `Bearer ${GITHUB_TOKEN}` },
    body: body && JSON.stringify({ body }),
    signal: AbortSignal.timeout(60_000),
  });
  if (response.ok) return response.json();
  throw new Error(`could not comment: GitHub answered ${response.status}; does the job have \`pull-requests: write\`?`);
}

/** @param {number} pullRequest @param {string} marker @returns {Promise<Comment | undefined>} */
async function commentWith(pullRequest, marker) {
  for (let page = 1; ; page++) {
    const path = `${pullRequest}/comments?per_page=${PAGE_SIZE}&page=${page}`;
    const comments = /** @type {Comment[]} */ (await request("GET", path));
    // A person who copies the comment copies its marker too.
    const found = comments.find(({ user, body }) => user?.type === "Bot" && body.startsWith(marker));
    if (found || comments.length < PAGE_SIZE) return found;
  }
}

/** @param {string} policy @param {string} text @returns {Promise<void>} */
export async function keepComment(policy, text) {
  const pullRequest = JSON.parse(readFileSync(String(GITHUB_EVENT_PATH), "utf8")).pull_request;
  if (pullRequest?.head.repo?.full_name !== GITHUB_REPOSITORY) {
    console.log("No comment: this is not a pull request, or it is from a fork, whose token cannot write.");
    return;
  }
  const key = createHash("sha256").update(`${GITHUB_WORKFLOW}\n${GITHUB_JOB}\n${policy}`).digest("hex");
  const marker = `<!-- cbaco diff ${key} -->`;
  const own = await commentWith(pullRequest.number, marker);
  const body = `${marker}\n${text}`;
  await (own ? request("PATCH", `comments/${own.id}`, body) : request("POST", `${pullRequest.number}/comments`, body));
}
