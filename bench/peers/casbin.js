// node-casbin loads POLICY.csv and decides whether USER may use PERMISSION.
import { createRequire } from "node:module";

// One `require` keeps the cost of the ES module loader out of its time.
/** @type {typeof import("casbin")} */
const { FileAdapter, newEnforcer, newModelFromString } = createRequire(import.meta.url)("casbin");

const MODEL = `
[request_definition]
r = sub, act, obj
[policy_definition]
p = sub, act, obj
[role_definition]
g = _, _
[policy_effect]
e = some(where (p.eft == allow))
[matchers]
m = r.obj == p.obj && r.act == p.act && g(r.sub, p.sub)`;

const [policy = "", user, permission] = process.argv.slice(2);
const enforcer = await newEnforcer(newModelFromString(MODEL), new FileAdapter(policy));
console.log(enforcer.enforceSync(user, "use", permission));
