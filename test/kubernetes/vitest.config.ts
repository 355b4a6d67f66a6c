// Apart from the other tests, because the provider takes ten minutes to build.
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/kubernetes/*.test.ts"],
    globalSetup: ["test/support/setup-directory.ts", "test/support/setup-build.ts"],
    testTimeout: 300_000,
  },
});
