const ROLE = "role roles group groups category profile team";

/** The headers that mean each column, the likeliest first. */
const HEADERS = {
  user: `user users login account samaccount userprincipal member employee person principal subject sub assignee
    grantee uid email emailaddress`,
  role: ROLE,
  action: "action actions act operation op verb method",
  resource: "resource resources object obj asset target table path url",
  permission: "permission permissions perm privilege privileges entitlement right rights access accesslevel",
  effect: "effect eft decision allowdeny accesscontroltype allow allowed isallowed granted permitted",
  denied: "deny denied isdenied forbidden",
  child: `child childrole childgroup subrole subgroup senior seniorrole ${ROLE}`,
  parent: `parent parents parentrole parentgroup parentcategory inherits inheritsfrom inheritedrole extends memberof
    junior juniorrole`,
} as const;

export type Meaning = keyof typeof HEADERS;

/** An id goes before a name, as two people can have one name. */
const SUFFIXES = ["", "id", "name"];

const SPELLINGS = new Map(
  Object.entries(HEADERS).map(([meaning, words]) => [
    meaning,
    words.split(/\s+/).flatMap((word) => SUFFIXES.map((suffix) => word + suffix)),
  ]),
);
const ALL = new Set([...SPELLINGS.values()].flat());

/** How well a header fits a column, whatever its letter case and spacing: 0 is best, and -1 is not at all. */
export function rankOf(header: string, meaning: Meaning): number {
  return SPELLINGS.get(meaning)?.indexOf(plain(header)) ?? -1;
}

export function isHeader(text: string): boolean {
  return ALL.has(plain(text));
}

function plain(header: string): string {
  return header.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");
}
