import { readdirSync, readFileSync } from "node:fs";
import { configDefaults, defineConfig } from "vitest/config";

const files = readdirSync("test", { recursive: true, encoding: "utf8" })
  .filter((path) => path.endsWith(".test.ts"))
  .map((path) => `test/${path.replaceAll("\\", "/")}`);

/** These replace a module or a method, or drive a browser, so each gets a process of its own. */
const isolated = files.filter((path) =>
  /\bvi\.(?:mock|spyOn)\(|support\/(?:state|browser|audit)\.js/.test(readFileSync(path, "utf8")),
);

export default defineConfig({
  test: {
    globalSetup: ["test/support/browser-notice.ts"],
    maxWorkers: "100%",
    projects: [
      // Loading the source anew for each of the others would take a quarter of the time.
      {
        name: "shared",
        include: ["test/**/*.test.ts"],
        exclude: [...configDefaults.exclude, ...isolated],
        isolate: false,
      },
      { name: "isolated", include: isolated },
    ].map((project) => ({
      test: {
        ...project,
        setupFiles: ["test/support/seed.ts"],
        // Generous, so that a busy machine fails no test: speed is measured in bench/.
        testTimeout: 180_000,
        hookTimeout: 180_000,
      },
    })),
  },
});
