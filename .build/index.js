// Bundles src/ into dist/. The type declarations come from tsc.

import { chmodSync, existsSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";
import { labPage } from "./lab.js";

for (const file of existsSync("dist") ? readdirSync("dist") : []) {
  if (file !== "types") rmSync(`dist/${file}`, { recursive: true });
}

// minifySyntax folds constants such as NONE into the hot loops. Names and layout stay as they are.
/** @type {import("esbuild").BuildOptions} */
const forNode = { bundle: true, platform: "node", target: "node20", packages: "external", minifySyntax: true };

await build({
  ...forNode,
  entryPoints: {
    index: "src/index.ts",
    node: "src/node/index.ts",
    svg: "src/report/svg.ts",
    html: "src/report/html.ts",
  },
  outdir: "dist",
  format: "esm",
  splitting: true,
});

// Commands and workers are single CommonJS files, which Node starts in half the time that a graph of ES modules
// takes. The chart library is an ES module only, so the two files that use it are imported from the build above.
await build({
  ...forNode,
  entryPoints: {
    cli: "src/cli/main.ts",
    worker: "src/node/runner/worker.ts",
    "isolated-main": "src/node/checking/isolated-main.ts",
  },
  outdir: "dist",
  outExtension: { ".js": ".cjs" },
  format: "cjs",
  minifyWhitespace: true,
  lineLimit: 200,
  define: { "import.meta.url": "moduleUrl" },
  banner: { js: '"use strict";\nconst moduleUrl = require("node:url").pathToFileURL(__filename).href;' },
  plugins: [
    {
      name: "charts",
      setup: (bundler) =>
        bundler.onResolve({ filter: /report\/(svg|html)\.js$/ }, ({ path }) => ({
          path: `./${path.split("/").at(-1)}`,
          external: true,
        })),
    },
  ],
});
chmodSync("dist/cli.cjs", 0o755);

writeFileSync("dist/lab.html", await labPage());
