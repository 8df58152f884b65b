import type { CheckedFiles } from "../analysis/checks/check-files.js";
import { type FixedFile, fixedFiles } from "../analysis/checks/fix/fixes.js";
import { rewriteSource } from "../files/text-file.js";
import { counted } from "../source/wording.js";
import { tell } from "./streams.js";

/** Rewrites the files that have edges to remove, all or none. Returns whether any changed. */
export function fixFiles({ policies, diagnostics, from }: CheckedFiles): boolean {
  const fixed = fixedFiles(policies, diagnostics, from);
  writeFixed(fixed);
  for (const { policy } of policies.filter((compiled) => compiled.diagnostics.length > 0)) {
    tell({ severity: "note", message: `${policy.files[0]?.source.path} does not compile, so it was left as it is` });
  }
  return fixed.length > 0;
}

/** Writes all the files or none, and says so. */
export function writeFixed(fixed: readonly FixedFile[]): void {
  const written: FixedFile[] = [];
  try {
    for (const file of fixed) {
      rewriteSource(file.source, file.text);
      written.push(file);
    }
  } catch (error) {
    for (const { source } of written) rewriteSource(source, source.text);
    throw error;
  }
  for (const { source, edges } of fixed) {
    tell({ severity: "note", message: `removed ${counted(edges, "edge")} from ${source.path}` });
  }
}
