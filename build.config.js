// Bundles src/ into dist/. The type declarations come from tsc.

import { chmodSync, existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { build } from "esbuild";

for (const file of existsSync("dist") ? readdirSync("dist") : []) {
  if (file !== "types") rmSync(`dist/${file}`, { recursive: true });
}

await build({
  entryPoints: {
    index: "src/index.ts",
    node: "src/node/index.ts",
    cli: "src/cli/main.ts",
    "sweep-worker": "src/node/sweep-worker.ts",
    "check-worker": "src/node/check-worker.ts",
  },
  outdir: "dist",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  packages: "external",
  minifySyntax: true,
});
chmodSync("dist/cli.js", 0o755);
