// Pagers in C and C++.

import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, join, resolve, sep } from "node:path";
import { messageOf, PagelabError, pagerError } from "../../base/errors.js";
import { spell as spellIn } from "../../pagers/spelling.js";
import { decodeFile } from "../../traces/reading/encoding.js";
import { isSameFile } from "../files.js";
import { languageOf, seemsToDefinePager } from "../pager-sources.js";
import type { Build, Built, Language } from "./language.js";
import { METHODS } from "./protocol.js";
import { placesIn, symbolsOf } from "./symbols.js";
import { C, CPP, Toolchain } from "./toolchain.js";
import { complaintIn } from "./tools.js";

/** The names of pagelab.h that give way to a function of the pager's own, and those that do not. */
const YIELDING = [
  "write_back",
  "give_back",
  "random_fraction",
  "next_use",
  "say",
  "now",
  "param",
  "pager_fault",
  "pager_soft_fault",
];
const RESERVED = /'(?:\w+ )?(referenced|dirty|clear_referenced)\b/;
const CLASH = /error:.*(redeclared|redefinition|conflicting|different kind|ambiguating|cannot be overloaded)/;
/** A pager that links none of the other calls cannot change the machine, or ask about it. */
const PASSIVE_CALLS = /^pagelab_(referenced|dirty|pinned|now|next_use|param|say|random)$/;
/** Names that are not worth a look for in other files. */
const LIBRARY_NAME =
  /^(_|pagelab_|std::|operator |(m|c|re)alloc$|free$|mem(set|cpy|move)$|f?printf$|puts$|abort$|exit$)/;
const MOST_WARNINGS = 10;

interface Unit {
  object: string;
  lines: string[];
  defines: string[];
  needs: string[];
}

/** Compiles one file. If a name of ours is in its way, it is tried again without that name. */
function compileFile(tools: Toolchain, path: string, text: string, isMain: boolean): Unit {
  const copy = join(tools.folder, `${isMain ? "pager" : "helper"}-${basename(path)}`.replace(/[^\w.-]/g, "_"));
  const object = `${copy}.o`;
  writeFileSync(copy, `${isMain ? '#include "pagelab.h"\n' : ""}#line 1 ${JSON.stringify(resolve(path))}\n${text}\n`);
  const attempt = (macros: readonly string[]) =>
    tools.compile(copy, object, ["-iquote", dirname(resolve(path)), ...macros.map((macro) => `-DPAGELAB_${macro}`)]);

  const first = attempt([]);
  const named = first.worked
    ? []
    : YIELDING.filter((name) => first.lines.some((line) => new RegExp(`\\b${name}\\b`).test(line)));
  const own = named.map((name) => `OWN_${name}`);
  const retries = [
    ...own.map((macro) => [macro]),
    ...(own.length > 1 ? [own] : []),
    ...(named.includes("param") ? [["MACRO_param"]] : []),
  ];
  let outcome = first;
  for (const macros of retries) if (!outcome.worked) outcome = attempt(macros);
  if (outcome.worked) return { object, lines: outcome.lines, ...symbolsOf(object) };

  tools.checkFlags();
  const clash = first.lines.map((line) => CLASH.test(line) && RESERVED.exec(line)?.[1]).find(Boolean);
  const advice = clash
    ? `. The name ${clash} is taken by pagelab.h, for the call ${clash}(frame); give yours another`
    : "";
  throw pagerError(`${path} does not compile: ${complaintIn(first.lines)}${advice}`);
}

/**
 * The files beside the pager that it needs, compiled. As from a library, a file is taken only if it defines something
 * that is still missing, and is no pager itself. So tests and old copies do no harm.
 */
function helpersOf(main: Unit, path: string, toolsFor: (path: string) => Toolchain) {
  const candidates = readdirSync(dirname(path))
    .sort()
    .map((name) => join(dirname(path), name))
    .filter(
      (file) => ["c", "c++"].includes(languageOf(file) ?? "") && !isSameFile(file, path) && isSameFile(file, file),
    )
    .map((file) => ({ file, text: decodeFile(readFileSync(file)), unit: undefined as Unit | undefined }))
    .filter(({ file, text }) => !seemsToDefinePager(file, text));
  const taken: Unit[] = [];
  const errors: unknown[] = [];
  for (let before = -1; taken.length > before; ) {
    before = taken.length;
    for (const candidate of [...candidates]) {
      const defined = [main, ...taken].flatMap(({ defines }) => defines);
      const missing = [...METHODS.map(spell), ...[main, ...taken].flatMap(({ needs }) => needs)].filter(
        (name) => !defined.includes(name) && !LIBRARY_NAME.test(name),
      );
      // A file that never spells a name cannot define it, and need not be compiled.
      if (!missing.some((name) => candidate.text.includes(/(\w+)(\[.*\])?(\(.*)?$/.exec(name)?.[1] ?? ""))) continue;
      try {
        candidate.unit ??= compileFile(toolsFor(candidate.file), candidate.file, candidate.text, false);
        const { defines } = candidate.unit;
        if ([defines, defined].every((names) => names.some((name) => ENTRY_POINTS.includes(name)))) continue;
        if (!defines.some((name) => missing.includes(name))) continue;
        taken.push(candidate.unit);
      } catch (thrown) {
        if ((thrown as PagelabError).kind !== "pager") throw thrown;
        errors.push(thrown);
      }
      candidates.splice(candidates.indexOf(candidate), 1);
    }
  }
  return { taken, errors };
}

const spell = (method: string) => spellIn("c", method);
/** A file that defines one of these is a pager itself. */
const ENTRY_POINTS = ["evict", "fault"].map(spell);

function build({ path, text, folder, checked = false, alone }: Build): Built {
  const dialectOf = (file: string) => (languageOf(file) === "c" ? C : CPP);
  const toolchains = new Map<typeof C, Toolchain>();
  const toolsFor = (file: string) => {
    const dialect = dialectOf(file);
    if (!toolchains.has(dialect)) toolchains.set(dialect, new Toolchain(dialect, folder, checked));
    return toolchains.get(dialect) as Toolchain;
  };
  /** The compiler knows the files by their whole paths, and the user by the path that was given. */
  const asGiven = (line: string) =>
    line
      .replaceAll(resolve(path), path)
      .replaceAll(dirname(resolve(path)) + sep, path.slice(0, -basename(path).length));

  const library = join(folder, "pager.so");
  let units: Unit[];
  let errors: unknown[];
  try {
    const main = compileFile(toolsFor(path), path, text, true);
    const helpers = alone ? { taken: [], errors: [] } : helpersOf(main, path, toolsFor);
    [units, errors] = [[main, ...helpers.taken], helpers.errors];
  } catch (thrown) {
    throw thrown instanceof PagelabError ? new PagelabError(thrown.kind, asGiven(thrown.message)) : thrown;
  }
  const tools = toolchains.get(CPP) ?? toolsFor(path);
  const linking = tools.link(
    units.map(({ object }) => object),
    library,
  );
  if (!linking.worked) throw pagerError(asGiven(`${path} does not link: ${complaintIn(linking.lines)}`));

  const calls = units.flatMap(({ needs }) => needs).filter((name) => name.startsWith("pagelab_"));
  const places = new Map<string, string | undefined>();
  return {
    command: [tools.shim, library],
    variables: tools.variables,
    dirtyHeap: tools.dirtyHeap,
    linked: {
      seesFuture: calls.includes("pagelab_next_use"),
      isPassive: calls.every((name) => PASSIVE_CALLS.test(name)),
      otherMethods: units.flatMap(({ defines }) => defines.flatMap((name) => /^pager_?\w+/i.exec(name)?.[0] ?? [])),
    },
    unlinked(message) {
      if (errors.length > 0) return asGiven(messageOf(errors[0]));
      const name = /(?:undefined symbol:|symbol not found.*?) '?(\w+)/i.exec(message)?.[1];
      const plain = name?.startsWith("_Z")
        ? spawnSync("c++filt", [name], { encoding: "utf8" }).stdout?.trim()
        : undefined;
      return `${path} does not link: ${name ? `it uses ${plain ?? name}, which none of its files defines` : message}`;
    },
    notes:
      checked && !tools.sanitizes
        ? ["this compiler has no working sanitizers, so a bad index or pointer may go unnoticed"]
        : [],
    compilerWarnings: units
      .flatMap(({ lines }) => lines.filter((line) => / warning: /.test(line)).map(asGiven))
      .slice(0, MOST_WARNINGS),
    placeOf(hint) {
      if (/:\d+$/.test(hint)) return `at ${asGiven(hint)}`;
      if (hint !== "" && !places.has(hint)) {
        const own = placesIn(library, hint.trim().split(" ")).find(
          ({ place }) => place.startsWith(dirname(resolve(path)) + sep) && !place.includes("pagelab.h"),
        );
        places.set(hint, own && `in ${own.name}, at ${asGiven(own.place)}`);
      }
      return places.get(hint);
    },
  };
}

export const native: Language = { name: "c", build };
