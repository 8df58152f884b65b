/** Each state has a sign and a word beside its colour, whose class is the word. */
export const SIGNS = {
  fulfilled: "✓",
  pending: "○",
  cancelled: "–",
  violated: "✕",
  grant: "✓",
  undetermined: "?",
  deny: "✕",
} as const;

export type Signed = keyof typeof SIGNS;
