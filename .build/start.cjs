// Starts one of the entry points in commands.cjs, from V8's cache of its compiled code. That spares a quarter of a short
// run. V8 refuses a cache that another version or other flags made, and then compiles the source as usual.

const { existsSync, readFileSync } = require("node:fs");
const { join } = require("node:path");
const { Script } = require("node:vm");

const filename = join(__dirname, "commands.cjs");
const cache = join(__dirname, "commands.cache");

module.exports = (entry) => {
  const cachedData = existsSync(cache) ? readFileSync(cache) : undefined;
  // The cache keeps the name, so it is not the path where it was built.
  const script = new Script(readFileSync(filename, "latin1"), { filename: "pagelab/dist/commands.cjs", cachedData });
  const moduleUrl = require("node:url").pathToFileURL(filename).href;
  script
    .runInThisContext()(require, (name) => import(name), moduleUrl)
    [entry]();
  return script;
};
