// How a pager in each language is built and started. A new language is a shim in shims/ and an entry here.

import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, renameSync, writeFileSync } from "node:fs";
import { basename, dirname, extname, join, resolve } from "node:path";
import { messageOf, pagerError, usageError } from "../../base/errors.js";
import { hex, quoted } from "../../base/text.js";
import { packaged } from "../package.js";

/** A pager's file, and an empty private folder to build it in. */
export interface Submission {
  path: string;
  text: string;
  folder: string;
}

export interface Built {
  /** Starts the shim. Parameters follow it. */
  command: string[];
  /** The file and line, from what the shim says of a failure's place. */
  placeOf(hint: string): string | undefined;
}

export interface Language {
  /** As --starter takes it. */
  name: string;
  /** Comments, which are no evidence of what a pager calls. */
  comment: RegExp;
  /** Finds the definition of a method, whatever its parameters. */
  definitionOf(method: string): RegExp;
  build(submission: Submission): Built;
}

const COMPILING_SECONDS = 120;
const SLASH_COMMENT = /("(?:\\.|[^"\\\n])*")|\/\/.*|\/\*[\s\S]*?\*\//g;

const wordsOf = (variable: string): string[] => process.env[variable]?.split(/\s+/).filter(Boolean) ?? [];

/** The program that a variable names, or else the usual one. */
function toolOf(
  variable: string,
  usual: string,
  what: string,
  probe = ["--version"],
): { command: string[]; output: string } {
  const command = wordsOf(variable).length > 0 ? wordsOf(variable) : [usual];
  const { error, stdout } = spawnSync(command[0], [...command.slice(1), ...probe], { encoding: "utf8" });
  if (error)
    throw usageError(
      `this pager needs ${what}, and ${quoted(command[0])} cannot be run; install it, or name another in ${variable}`,
    );
  return { command, output: stdout.trim() };
}

/** Runs a compiler, and makes its first complaint one line. @param copy What it calls the pager's file. */
function compile([program, ...args]: readonly string[], { path, folder }: Submission, copy: string): void {
  const env = { ...process.env, LC_MESSAGES: "C", LANGUAGE: "en", TMPDIR: folder };
  const { status, stderr, error } = spawnSync(program, args, {
    encoding: "utf8",
    env,
    timeout: 1000 * COMPILING_SECONDS,
    maxBuffer: 2 ** 26,
  });
  if (status === 0) return;
  const lines = (stderr ?? "").replaceAll(copy, path).split("\n");
  const complaint =
    lines.find((line) => /undefined reference|multiple definition|error:/.test(line)) ?? lines.find(Boolean);
  const symbol = lines.find((line) => /^\s*symbol:/.test(line)) ?? "";
  throw pagerError(
    `${path} does not compile: ${`${complaint ?? messageOf(error)} ${symbol}`.replace(/\s+/g, " ").trim()}`,
  );
}

function native(variable: string, usual: string, flags: string, what: string): Language {
  return {
    name: "c",
    comment: SLASH_COMMENT,
    definitionOf: (method) => new RegExp(String.raw`\bpager_${method}\s*\([^)]*\)\s*\{`),
    build(submission) {
      const { path, text, folder } = submission;
      const [copy, shim, program] = [
        `pager${extname(path).toLowerCase()}`,
        `shim${extname(path).toLowerCase()}`,
        "pager",
      ].map((name) => join(folder, name));
      writeFileSync(copy, `#include "pagelab.h"\n#line 1 ${JSON.stringify(resolve(path))}\n${text}\n`);
      writeFileSync(shim, `#include ${JSON.stringify(packaged("shims/shim.c"))}\n`);
      const includes = ["-I", packaged("shims"), "-iquote", dirname(resolve(path))];
      // Fixed addresses are what addr2line takes.
      const linking = process.platform === "darwin" ? ["-Wl,-undefined,dynamic_lookup"] : ["-no-pie"];
      const options = ["-gdwarf-4", "-O1", "-Dmain=pagelab_unused_main", ...wordsOf(flags), ...includes, ...linking];
      compile(
        [...toolOf(variable, usual, what).command, ...options, copy, shim, "-o", program, "-lm", ...wordsOf("LDFLAGS")],
        submission,
        resolve(path),
      );

      const known = new Map<string, string | undefined>();
      const lineOf = (addresses: string[]) => {
        // All but the address of the fault itself are return addresses, just past their calls.
        const calls = addresses.map((address, depth) => hex(BigInt(address) - (depth > 3 ? 1n : 0n)));
        const places = spawnSync("addr2line", ["-i", "-e", program, ...calls], { encoding: "utf8" }).stdout ?? "";
        return places
          .split("\n")
          .map((place) => place.replace(/ \(.*/, ""))
          .find((place) => place.startsWith(resolve(path)));
      };
      return {
        command: [program],
        placeOf(hint) {
          // Addresses in libraries change from process to process, and are of no use.
          const addresses = hint.match(/0x[\da-f]+/g)?.map((address) => (address.length > 10 ? "0x1" : address)) ?? [];
          if (!known.has(`${addresses}`) && addresses.length > 0) known.set(`${addresses}`, lineOf(addresses));
          return known.get(`${addresses}`)?.replace(resolve(path), path);
        },
      };
    },
  };
}

const python: Language = {
  name: "python",
  comment: /("[^"\n]*"(?!"))|#.*|"""[\s\S]*?"""/g,
  definitionOf: () => /(?!)/,
  build({ path, text, folder }) {
    // A version manager's wrapper can take longer to start than Python does.
    const { command, output } = toolOf("PYTHON", "python3", "Python 3", ["-c", "import sys; print(sys.executable)"]);
    const copy = join(folder, "pager.py");
    writeFileSync(copy, text);
    return {
      command: [output || command[0], packaged("shims/shim.py"), copy, resolve(path)],
      placeOf: (hint) => hint.replace(resolve(path), path) || undefined,
    };
  },
};

const java: Language = {
  name: "java",
  comment: SLASH_COMMENT,
  definitionOf: (method) => new RegExp(String.raw`^(?:\t| {0,4})(?:@Override\s+)?public\s+\w+\s+${method}\s*\(`, "m"),
  build(submission) {
    const { path, text, folder } = submission;
    const code = text.replace(SLASH_COMMENT, "$1");
    const name = /\bclass\s+(\w+)\s+extends\s+Pager\b/.exec(code)?.[1];
    if (name === undefined)
      throw pagerError(`${path} must define a class that extends Pager; "pagelab pagers --starter java" prints one`);
    const inHome = (tool: string) => (process.env.JAVA_HOME ? join(process.env.JAVA_HOME, "bin", tool) : tool);
    const javac = toolOf("JAVAC", inHome("javac"), "a JDK, of version 11 or later", ["-J-version"]).command;
    // The copy takes its class's name and leaves its package, whatever a course's upload has called the file.
    const copy = join(folder, `${/^public\s+(?:final\s+)?class\s+(\w+)/m.exec(code)?.[1] ?? name}.java`);
    writeFileSync(copy, text.replace(/^[ \t]*package\s+[\w.]+;/m, ""));
    const [shim, own] = [join(folder, "shim"), join(folder, "own")];
    for (const each of [shim, own]) mkdirSync(each);
    const quickStart = ["-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-XX:-UsePerfData"];
    const sources = [copy, packaged("shims/Pager.java"), packaged("shims/PagerShim.java")];
    compile(
      [
        ...javac,
        ...quickStart.map((flag) => `-J${flag}`),
        "-encoding",
        "UTF-8",
        "-proc:none",
        "-sourcepath",
        dirname(resolve(path)),
        "-d",
        own,
        ...sources,
      ],
      submission,
      copy,
    );
    for (const file of readdirSync(own).filter((each) => /^Pager(Shim.*)?\.class$/.test(each)))
      renameSync(join(own, file), join(shim, file));
    return {
      command: [
        ...toolOf("JAVA", inHome("java"), "Java 11 or later", ["-version"]).command,
        ...quickStart,
        "-Xmx1g",
        "-cp",
        shim,
        "PagerShim",
        own,
        name,
      ],
      placeOf: (hint) => hint.replace(basename(copy), path) || undefined,
    };
  },
};

const cpp = native("CXX", "c++", "CXXFLAGS", "a C++ compiler");

/** By the extension of the pager's file. */
export const LANGUAGES: Record<string, Language> = {
  ".c": native("CC", "cc", "CFLAGS", "a C compiler"),
  ".cpp": cpp,
  ".cc": cpp,
  ".py": python,
  ".java": java,
};
