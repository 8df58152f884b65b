export { CbacoError } from "./source/error.js";
