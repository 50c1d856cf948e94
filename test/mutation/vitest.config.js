import { defineConfig } from "vitest/config";

export default defineConfig({
  test: { root: ".", include: ["test/mutation/quick.js"], server: { deps: { external: [/quick\.js/] } } },
});
