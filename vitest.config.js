import { defineConfig } from "vitest/config";

const project = (name, include, exclude = []) => ({
  test: { name, include, exclude, testTimeout: 120_000, hookTimeout: 300_000, setupFiles: ["test/support/seed.ts"] },
});

export default defineConfig({
  test: {
    projects: [
      project("unit", ["test/**/*.test.ts"], ["test/browser/**", "test/package/**"]),
      project("browser", ["test/browser/*.test.ts"]),
      project("package", ["test/package/*.test.ts"]),
    ],
  },
});
