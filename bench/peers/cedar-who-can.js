// cedar-wasm lists who may use PERMISSION in MEMBERS.csv and GRANTS.csv, by asking about each user.
import { Matrix } from "../inputs/matrix.js";
import { cedarDecider } from "./cedar.js";

const [members = "", grants = "", permission = ""] = process.argv.slice(2);
const matrix = new Matrix({ members, grants });
const decide = cedarDecider(matrix);
console.log(JSON.stringify({ principals: [...matrix.rolesOf.keys()].filter((user) => decide(user, permission)) }));
