// The tables in Cedar: a policy for each role, parsed once. A request carries only its own two entities.
import { preparsePolicySet, statefulIsAuthorized } from "@cedar-policy/cedar-wasm/nodejs";

/** @param {import("../inputs/matrix.js").Matrix} matrix @returns {(user: string, permission: string) => boolean} */
export function cedarDecider({ rolesOf, rolesWith, permissionsOf }) {
  const policies = [...permissionsOf.keys()].map(
    (role) => `permit(principal in Role::"${role}", action == Action::"use", resource in Bundle::"${role}");`,
  );
  preparsePolicySet("roles", { staticPolicies: policies.join("\n") });
  return (user, permission) => {
    const [principal, resource] = [
      { type: "User", id: user },
      { type: "Permission", id: permission },
    ];
    const answer = statefulIsAuthorized({
      principal,
      action: { type: "Action", id: "use" },
      resource,
      context: {},
      preparsedPolicySetId: "roles",
      entities: [
        { uid: principal, attrs: {}, parents: (rolesOf.get(user) ?? []).map((id) => ({ type: "Role", id })) },
        { uid: resource, attrs: {}, parents: (rolesWith.get(permission) ?? []).map((id) => ({ type: "Bundle", id })) },
      ],
    });
    if (answer.type !== "success") throw new Error(JSON.stringify(answer.errors));
    return answer.response.decision === "allow";
  };
}
