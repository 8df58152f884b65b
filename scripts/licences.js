// The bundles hold copies of other people's code, so their licences ship beside them.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

/** @param {string} root @returns {void} */
export function writeLicences(root) {
  writeFileSync(join(root, "dist/THIRD-PARTY-LICENCES.txt"), licencesOf(root));
}

/** @param {string[]} projects Folders with a package-lock.json. @returns {string} */
export function licencesOf(...projects) {
  const notices = projects.flatMap((project) => {
    /** @type {{ packages: Record<string, { dev?: boolean }> }} */
    const { packages } = JSON.parse(readFileSync(join(project, "package-lock.json"), "utf8"));
    const used = Object.keys(packages).filter((path) => path !== "" && !packages[path]?.dev);
    return used.map((path) => noticeOf(join(project, path)));
  });
  const opening = "The files in this folder include code from some of the packages below.\n";
  return [opening, ...new Set(notices)].join(`\n${"=".repeat(80)}\n`);
}

/** @param {string} folder @returns {string} */
function noticeOf(folder) {
  const { name, version, license, author, repository } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice|thirdparty)/i.test(file));
  const texts = files.map((file) => readFileSync(join(folder, file), "utf8").trim());
  const credit = [author?.name ?? author, repository?.url ?? repository].filter(Boolean).join("\n");
  return `${[`${name} ${version} (${license})`, credit, ...texts].filter(Boolean).join("\n\n")}\n`;
}
