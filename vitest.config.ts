import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

const withRealTools = { globalSetup: "test/support/setup-build.ts", testTimeout: 300_000, hookTimeout: 300_000 };

export default defineConfig({
  test: {
    globalSetup: "test/support/setup-directory.ts",
    // The default leaves a core idle, which on two cores is half of them.
    maxWorkers: availableParallelism(),
    projects: [
      { test: { name: "unit", include: ["test/unit/**/*.test.ts"], isolate: false, testTimeout: 60_000 } },
      { test: { name: "e2e", include: ["test/e2e/**/*.test.ts"], ...withRealTools } },
      { test: { name: "conformance", include: ["test/conformance/*.test.ts"], maxConcurrency: 4, ...withRealTools } },
    ],
  },
});
