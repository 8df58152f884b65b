// Reports spell a name that ends in a star `a\*`, to tell it from the pattern `a*`. JSON fields spell both `a*`, so
// where a policy has such a name, the same fields follow under `exact`, in the spelling that tells them apart.
import type { StarredNames } from "../analysis/listing.js";
import { Fields, mapped } from "./json.js";

type Report = Readonly<Record<string, unknown>>;

/** `report` is called twice, since its lists may be generators. */
export function withExactNames(report: () => Report, starred: StarredNames): Report {
  return starred.size === 0 ? report() : { ...unescaped(report(), starred), exact: new Fields(report()) };
}

/** Plain data with each starred name as the policy's logs would spell it. */
export function unescaped<Data>(data: Data, starred: StarredNames): Data {
  const plain = (value: unknown): unknown => {
    if (typeof value === "string") return starred.get(value) ?? value;
    if (typeof value !== "object" || value === null) return value;
    if (value instanceof Fields) return new Fields(plain(value.fields) as Report);
    if (Array.isArray(value)) return value.map(plain);
    if (Symbol.iterator in value) return mapped(value as Iterable<unknown>, plain);
    return Object.fromEntries(Object.entries(value).map(([key, each]) => [plain(key), plain(each)]));
  };
  return starred.size === 0 ? data : (plain(data) as Data);
}
