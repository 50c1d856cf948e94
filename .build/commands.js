// The command and its workers, as one script, which Node starts in half the time that a graph of ES modules takes.

import { execFileSync } from "node:child_process";
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { build } from "esbuild";

const ENTRIES = {
  cli: "./src/cli/main.ts",
  worker: "./src/node/runner/worker.ts",
  "isolated-main": "./src/node/checking/isolated-main.ts",
};

/** Libraries that few runs need, behind calls that cannot wait for an import. */
/** @type {Record<string, string>} */
const LAZY = {
  papaparse: 'export default { parse: (...args) => require("papaparse").parse(...args) }',
  "fastest-levenshtein": 'export const distance = (...args) => require("fastest-levenshtein").distance(...args)',
};

/** @type {import("esbuild").Plugin} */
const loading = {
  name: "loading",
  setup(bundler) {
    // The chart library is an ES module only, so the two files that use it are imported from the library's build.
    bundler.onResolve({ filter: /report\/(svg|html)\.js$/ }, ({ path }) => ({
      path: `./${path.split("/").at(-1)}`,
      external: true,
    }));
    bundler.onResolve({ filter: new RegExp(`^(${Object.keys(LAZY).join("|")})$`) }, ({ path, namespace }) =>
      namespace === "lazy" ? { path, external: true } : { path, namespace: "lazy" },
    );
    // Every command needs it, so it is part of the script and of its cache.
    bundler.onResolve({ filter: /^commander$/ }, () => ({ path: resolve("node_modules/commander/index.js") }));
    bundler.onLoad({ filter: /./, namespace: "lazy" }, ({ path }) => ({ contents: LAZY[path] }));
  },
};

/** The cache holds the functions that this run compiles. */
const CACHING = `
  process.argv = [process.execPath, "run", "--refs", "1 2 3 1 4", "--frames", "2"];
  const script = require("./dist/start.cjs")("cli");
  process.on("exit", () => require("node:fs").writeFileSync("dist/commands.cache", script.createCachedData()));`;

/** @param {import("esbuild").BuildOptions} forNode */
export async function buildCommands(forNode) {
  const entries = Object.entries(ENTRIES).map(([name, path]) => `"${name}": () => import("${path}")`);
  const { outputFiles } = await build({
    ...forNode,
    stdin: { contents: `export default { ${entries.join(", ")} }`, resolveDir: "." },
    format: "iife",
    globalName: "entries",
    minifyWhitespace: true,
    lineLimit: 200,
    define: { "import.meta.url": "moduleUrl" },
    banner: { js: `/* commander\n\n${readFileSync("node_modules/commander/LICENSE", "utf8")}*/\n"use strict";` },
    plugins: [loading],
    write: false,
  });
  // A script cannot import, so start.cjs does that for it. It reads ASCII fastest.
  const code = outputFiles[0].text
    .replace(/(?<![\w.$])import\(/g, "importModule(")
    .replace(/[^\0-\x7f]/g, (letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, "0")}`);
  writeFileSync(
    "dist/commands.cjs",
    `(function (require, importModule, moduleUrl) {${code}\nreturn entries.default;\n})`,
  );
  copyFileSync(".build/start.cjs", "dist/start.cjs");
  for (const name of Object.keys(ENTRIES))
    writeFileSync(`dist/${name}.cjs`, `#!/usr/bin/env node\nrequire("./start.cjs")("${name}");\n`, { mode: 0o755 });
  execFileSync(process.execPath, ["-e", CACHING], { stdio: ["ignore", "ignore", "inherit"] });
}
