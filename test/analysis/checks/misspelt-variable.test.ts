import { expect, test } from "vitest";
import { findingsOf, linesOf } from "../../support/findings.js";

const SCHEMES = `action lend, vet
event lent($who, $book) = $who lend $book
event vetted($who, $book) = $who vet $book
`;

test("finds a variable that was meant to select, and takes any value", () => {
  const { found, marked } = linesOf(
    "misspelt-variable",
    `${SCHEMES}
never a: lent(_, $book) unless earlier(vetted(_, $boko)) // !
never b: lent(_, $boko) unless earlier(vetted(_, $book)) and count(lent(_, $book)) < 3 // !
never c: lent($who, _) unless keeper == $Who // !
never d: lent($reader, _) unless shelf matches "\${raeder}/*" // !
obligation e: anyone must vet $book where copy == $books after lent(_, $book) // !
event own($reader) = $reader lend "shelf/\${readr}" // !
never f: lent($who, $book) unless earlier(vetted($boss, $book))
never g: lent($lender, _) where count(vetted($lendee, _)) > 3
never h: lent($book1, _) where count(vetted($book2, _)) > 3
never i: lent($form, $from) where count(lent($form, _)) > 3
`,
  );
  expect(found).toEqual(marked);
});

test("names the variable that was meant", () => {
  const [finding] = findingsOf(
    "misspelt-variable",
    `${SCHEMES}never a: lent(_, $book) unless earlier(vetted(_, $bok))`,
  );
  expect(finding?.hint).toContain("did you mean `$book`?");
});
