// npm runs this for `npm install -g .` and `npm install ../clone` too, without installing the clone's dependencies.

import { execSync } from "node:child_process";
import { existsSync } from "node:fs";

// The outer npm's settings, such as --global and its prefix, are not meant for this folder.
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^npm_config_(global|prefix|local_prefix|location|omit)$/i.test(name),
  ),
);
/** @param {string} command */
const run = (command) => execSync(command, { env, stdio: ["ignore", 2, 2] });

if (!existsSync("node_modules/typescript")) run("npm ci --ignore-scripts --include=dev --no-audit --no-fund");
run("npm run build");
