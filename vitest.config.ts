import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: ["test/support/browser-notice.ts"],
    setupFiles: ["test/support/seed.ts"],
    maxWorkers: "100%",
    // Generous, so that a busy machine fails no test: speed is measured in bench/.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
