// Bundles src/ into dist/. The type declarations come from tsc.

import { existsSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";
import { buildCommands } from "./commands.js";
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

await buildCommands(forNode);

writeFileSync("dist/lab.html", await labPage());
