import { defineConfig } from "vitest/config";

// Every mutant runs the tests that reach it, so only the quick ones are here.
export default defineConfig({
  test: {
    include: ["test/hardware/*.test.ts", "test/kernel/*.test.ts", "test/experiments/sweep/shortcuts.test.ts"],
    exclude: ["test/kernel/{processes,sharing}.test.ts"],
    setupFiles: ["test/support/seed.ts"],
    isolate: false,
  },
});
