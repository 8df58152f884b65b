import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { checkPolicy } from "../../../src/analysis/checks/check.js";
import { kubectlRegion } from "../../../src/analysis/kubectl-questions.js";
import { whatCan, whoCan } from "../../../src/analysis/queries.js";
import { SEVERITY } from "../../../src/source/diagnostic.js";
import { clusters, fromManifests, isAllowed, REQUESTS, spelt, USERS } from "../../support/clusters.js";
import { diffOf } from "../../support/diff.js";
import { compiled, policyFrom } from "../../support/policy.js";

const OPTIONS = { numRuns: Number(process.env.CBACO_FUZZ_RUNS ?? 8) };
/** A group that no binding names has no principal. */
const usersOf = (text: string) => USERS.filter(({ username }) => username !== "group:ops" || text.includes(username));
const requests = fc.noBias(fc.constantFrom(...REQUESTS.filter(({ path }) => !path)));

describe("on random clusters", { timeout: 600_000 }, () => {
  test("every request gets the authorizer's answer", () => {
    let allowed = 0;
    fc.assert(
      fc.property(clusters, (objects) => {
        const { text } = fromManifests(objects);
        const { decide } = policyFrom(text);
        for (const user of usersOf(text)) {
          const wrong = REQUESTS.find((request) => {
            const granted = decide(user.username, ...spelt(request)) === "grant";
            allowed += Number(granted && !user.groups.includes("system:masters"));
            return granted !== isAllowed(objects, user, request);
          });
          expect(wrong, `${user.username} under\n${text}`).toBeUndefined();
        }
      }),
      OPTIONS,
    );
    expect(allowed).toBeGreaterThan(1000);
  });

  test("the policy passes a strict check, and does not depend on the objects' order", () => {
    fc.assert(
      fc.property(clusters, (objects) => {
        const { text } = fromManifests(objects);
        const findings = checkPolicy(compiled(text)).filter(({ code }) => SEVERITY[code] !== "note");
        expect(
          findings.map(({ message }) => message),
          text,
        ).toEqual([]);
        expect(fromManifests(objects.toReversed()).text).toBe(text);
      }),
      OPTIONS,
    );
  });

  test("who-can lists those who are allowed, and as partly those who are in some namespace or for some name", () => {
    fc.assert(
      fc.property(clusters, fc.array(requests, { minLength: 8 }), (objects, asked) => {
        const { text } = fromManifests(objects);
        const { state } = policyFrom(text);
        for (const request of asked) {
          const flags = { namespace: request.namespace || undefined, name: request.name || undefined };
          const [verb, type] = spelt({ ...request, namespace: "", name: "" });
          const found = whoCan(
            state,
            kubectlRegion(state, "action", verb, flags, () => {}),
            kubectlRegion(state, "resource", type, flags, () => {}),
          );
          const under = REQUESTS.filter((other) =>
            Object.entries(request).every(([key, value]) => other[key] === value || (key in flags && !value)),
          );
          for (const user of usersOf(text)) {
            const principal = state.principals.names.label(state.principals.names.locate(user.username));
            const share = found.find((each) => each.principal === principal)?.share ?? "none";
            const partly = under.some((each) => isAllowed(objects, user, each));
            expect(share).toBe(isAllowed(objects, user, request) ? "all" : partly ? "part" : "none");
          }
        }
      }),
      OPTIONS,
    );
  });

  test("what-can, though it lists only the broadest, covers just what is allowed", () => {
    const covers = ({ action, resource, namespace, name }) => {
      const [, type, group = "", subresource = ""] = /^([^./]*)(?:\.([^/]*))?(?:\/(.*))?$/.exec(resource);
      const resources = [decodeURIComponent(subresource ? `${type}/${subresource}` : type)];
      const what = type
        ? { apiGroups: [group], resources, resourceNames: name === undefined ? [] : [name] }
        : { nonResourceURLs: [resource] };
      const role = { kind: "ClusterRole", metadata: { name: "r" }, rules: [{ verbs: [action], ...what }] };
      const kind = namespace ? "RoleBinding" : "ClusterRoleBinding";
      const binding = {
        kind,
        metadata: { namespace },
        roleRef: { kind: role.kind, name: "r" },
        subjects: [{ kind: "User", name: "u" }],
      };
      return (request) => isAllowed([role, binding], { username: "u", groups: [] }, request);
    };
    fc.assert(
      fc.property(clusters, (objects) => {
        const { state } = policyFrom(fromManifests(objects).text);
        const tests = whatCan(state, state.principals.names.locate("ann")).granted.map((each) => covers(each));
        const wrong = REQUESTS.find(
          (request) => tests.some((each) => each(request)) !== isAllowed(objects, USERS[0], request),
        );
        expect(wrong).toBeUndefined();
      }),
      OPTIONS,
    );
  });

  test("an assertion fails just when some request under it is allowed", () => {
    const claims: [string, (request) => boolean][] = [
      ['get "pods/exec"', (each) => each.verb === "get" && spelt({ ...each, name: "" })[1] === "pods/exec"],
      ['"@prod" "\\*.apps"', (each) => each.namespace === "prod" && each.apiGroup === "apps"],
      ['"create@dev" "pods:db"', (each) => spelt(each).join() === "create@dev,pods:db"],
      ['reading "\\*.\\*/exec"', (each) => /^get@(dev|prod)$/.test(spelt(each)[0]) && each.subresource === "exec"],
      ['"*" mine', (each) => /^(pods|jobs\.apps)$/.test(spelt({ ...each, name: "" })[1])],
    ];
    const own =
      'action "@dev", "@prod"\naction "get@dev", "get@prod" in reading\nresource "\\*.apps", "\\*.\\*/exec"\nresource pods, "jobs.apps" in mine';
    fc.assert(
      fc.property(clusters, (objects) => {
        const lines = claims.map(([claim]) => `assert "system:serviceaccount:dev:bot" cannot ${claim}`);
        const text = [...lines, 'include "cluster.cbaco"', own, "action reading\nresource mine"].join("\n");
        const result = compiled(text, { "cluster.cbaco": fromManifests(objects).text });
        expect(result.diagnostics).toEqual([]);
        const failed = checkPolicy(result).filter(({ code }) => code === "assertion-failed");
        const broken = claims.map(([, isUnder]) =>
          REQUESTS.some((each) => isUnder(each) && isAllowed(objects, USERS[6], each)),
        );
        expect(lines.map((line) => failed.some(({ span }) => span.start === text.indexOf(line)))).toEqual(broken);
      }),
      OPTIONS,
    );
  });

  test("diff names a user as gaining or losing just when the authorizer's answers differ so", async () => {
    await fc.assert(
      fc.asyncProperty(clusters, clusters, fc.nat(), async (old, other, place) => {
        const now = [...old, other[place % other.length]].filter(
          (each, at, all) =>
            !all
              .slice(at + 1)
              .some(
                ({ kind, metadata: { name, namespace } }) =>
                  kind === each.kind && name === each.metadata.name && namespace === each.metadata.namespace,
              ),
        );
        const texts = [old, now].map(
          (objects) => `${fromManifests(objects).text}principal ann, "system:serviceaccount:dev:bot"`,
        );
        const { json } = await diffOf(texts[0], texts[1]);
        for (const user of [USERS[0], USERS[3], USERS[6]]) {
          const gains = (from, to) =>
            REQUESTS.some((each) => !isAllowed(from, user, each) && isAllowed(to, user, each));
          const isListed = (rows) => rows.some(([principal]) => principal === user.username);
          expect([isListed(json.gained), isListed(json.lost)]).toEqual([gains(old, now), gains(now, old)]);
        }
      }),
      OPTIONS,
    );
  });
});
