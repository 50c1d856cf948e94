import { defineConfig } from "vitest/config";

export default defineConfig({
  // Stryker has its own limit for a mutant. Its first run, which measures coverage, is slow.
  test: {
    root: ".",
    testTimeout: 60_000,
    include: ["test/mutation/quick.js"],
    server: { deps: { external: [/quick\.js/] } },
  },
});
