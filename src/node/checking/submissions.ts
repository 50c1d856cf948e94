// Finds the pagers in what a class has handed in: files, folders, zips, and the downloads of Canvas and Moodle.

import { copyFileSync, existsSync, lstatSync, mkdtempSync, readdirSync, readFileSync, statSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { groupBy } from "../../base/arrays.js";
import { errorOf, failureOf, messageOf } from "../../base/errors.js";
import { decodeFile } from "../../traces/reading/encoding.js";
import { fileError } from "../files.js";
import { languageOf, seemsToDefinePager, withoutTxt } from "../pager-sources.js";
import { privateFolder } from "../private-folder.js";
import type { Unpacked } from "./archives.js";
import { isArchive, isLitter, unzip } from "./archives.js";

/** One row of a class. */
export interface Submission {
  /** As the teacher sees it, such as class/kim.zip/lab3/clock.c. */
  name: string;
  /** Where the pager's file is now. */
  path: string;
  /** Its file stands among other students' files. */
  alone?: boolean;
  /** Present if there is no pager to check. */
  problem?: string;
}

type File = Pick<Submission, "name" | "path">;

/** Canvas and Moodle put who handed a file in before its name. Canvas numbers a file that was handed in again. */
const CANVAS = /^([^_\d\s]+(?:_late)?_\d+)_\d+_(.+?)(?:-\d+)?((?:\.[\w+]+)+)$/i;
const MOODLE = /^(.+_\d+_assignsubmission_file)_(.+)()$/;
const MOST_NESTED_ARCHIVES = 2;
const MOST_SOURCE_BYTES = 2 ** 24;

const isFolder = (path: string) => statSync(path, { throwIfNoEntry: false })?.isDirectory() === true;
const isFile = (path: string) => statSync(path, { throwIfNoEntry: false })?.isFile() === true;
const childrenOf = ({ name, path }: File): File[] =>
  readdirSync(path)
    .sort()
    .map((child) => ({ name: join(name, child), path: join(path, child) }));

function uploadOf({ path }: File): { student: string; original: string } | undefined {
  const [, student, stem, extension] =
    (isFile(path) && (CANVAS.exec(basename(path)) ?? MOODLE.exec(basename(path)))) || [];
  return student === undefined ? undefined : { student: student.replace(/_late/i, ""), original: stem + extension };
}

export class Finder {
  readonly ignored: string[] = [];
  private root: string | undefined;

  constructor(private readonly entry?: string) {}

  /** The submissions of a class. Whatever stands directly in its folder gets a row, or is ignored. */
  async classIn(path: string): Promise<Submission[]> {
    if (!existsSync(path)) throw fileError("read", path, { code: "ENOENT" });
    if (isFolder(path)) return this.membersOf({ name: path, path });
    if (!isArchive(path)) return this.submissionsOf(path);
    // The download of a whole class is a zip too.
    const whole = { name: path, path: this.newFolder() };
    const opens = await unzip(path, whole.path, { bytes: 0, entries: 0 }).then(
      () => true,
      () => false,
    );
    const isClass =
      opens && childrenOf(whole).some((child) => uploadOf(child) || /_assignsubmission_/.test(child.path));
    return isClass ? this.membersOf(whole) : this.submissionsOf(path);
  }

  /** The rows of one student's file, folder or zip: one for each pager in it, and always at least one. */
  async submissionsOf(name: string, path = name): Promise<Submission[]> {
    if (!isFolder(path) && languageOf(path)) return [{ name, path }];
    return this.pagersAmong(name, [{ name, path }]);
  }

  private async membersOf(folder: File): Promise<Submission[]> {
    const rows: Submission[] = [];
    const children = childrenOf(folder);
    const students = groupBy(children, (child) => uploadOf(child)?.student ?? child);
    for (const [student, [first, ...others]] of students) {
      const { name, path } = first;
      if (isLitter(basename(path))) this.ignored.push(name);
      else if (typeof student === "string") rows.push(...(await this.uploadsOf([first, ...others])));
      else if (isFile(path) && languageOf(path)) rows.push({ name, path, alone: true });
      else if (isFolder(path) || (isFile(path) && isArchive(path)))
        rows.push(...(await this.submissionsOf(name, path)));
      else this.ignored.push(name);
    }
    return rows;
  }

  /** One student's files get their own names back, in a folder of their own, so that they find each other. */
  private uploadsOf(files: File[]): Promise<Submission[]> {
    const folder = this.newFolder();
    const copies = files.map((file) => {
      const original = join(folder, basename(uploadOf(file)?.original ?? ""));
      const path = existsSync(original) ? join(folder, basename(file.path)) : original;
      copyFileSync(file.path, path);
      return { name: file.name, path };
    });
    return this.pagersAmong(files[0].name, copies);
  }

  private async pagersAmong(name: string, given: File[]): Promise<Submission[]> {
    const broken: Submission[] = [];
    const files = (await this.filesIn(given, broken, { bytes: 0, entries: 0 }, 0)).filter(({ path }) =>
      languageOf(path),
    );
    const texts = new Map(
      files.map((file) => [
        file,
        statSync(file.path).size > MOST_SOURCE_BYTES ? "" : decodeFile(readFileSync(file.path)),
      ]),
    );
    const isEntry = ({ path }: File) => {
      const own = withoutTxt(basename(path)).toLowerCase();
      return [own, own.replace(/\.[^.]+$/, "")].includes(this.entry?.toLowerCase() ?? "/");
    };
    const defining = files.filter((file) => seemsToDefinePager(file.path, texts.get(file) ?? ""));
    // Failing a clear pager, a file that tries to be one gets the row, so that its report can say what is wrong.
    const choices = [
      defining.filter(isEntry),
      defining,
      files.filter(isEntry),
      files.filter((file) => /evict/.test(texts.get(file) ?? "")),
    ];
    const pagers = choices.find((choice) => choice.length > 0) ?? [];
    if (pagers.length + broken.length > 0) return pagers.length > 0 ? pagers : broken;
    return [{ name, path: name, problem: `${name} holds no pager in TypeScript, JavaScript, C, C++, Python or Java` }];
  }

  /** Every file at or below these, with archives unpacked. Links to folders are not followed. */
  private async filesIn(given: File[], broken: Submission[], total: Unpacked, archives: number): Promise<File[]> {
    const files: File[] = [];
    const isOwn = ({ path }: File) =>
      !isLitter(basename(path)) &&
      !(isFolder(path) && (lstatSync(path).isSymbolicLink() || existsSync(join(path, "pyvenv.cfg"))));
    const inside = (folder: File) => childrenOf(folder).filter(isOwn);
    for (const file of given) {
      try {
        if (isFolder(file.path)) {
          files.push(...(await this.filesIn(inside(file), broken, total, archives)));
        } else if (isFile(file.path) && isArchive(file.path) && archives < MOST_NESTED_ARCHIVES) {
          const folder = { name: file.name, path: this.newFolder() };
          await unzip(file.path, folder.path, total);
          files.push(...(await this.filesIn(inside(folder), broken, total, archives + 1)));
        } else if (isFile(file.path)) {
          files.push(file);
        }
      } catch (thrown) {
        broken.push({ ...file, problem: `${file.name} does not open: ${messageOf(thrown)}` });
      }
    }
    return files;
  }

  private newFolder(): string {
    this.root ??= privateFolder();
    return mkdtempSync(join(this.root, "submission-"));
  }
}

/** Runs an action on a submission. In its result or its error, files have the names that they were handed in under. */
export async function asHandedIn<Result>({ name, path }: File, action: () => Promise<Result>): Promise<Result> {
  const folderOf = (file: string) => file.slice(0, -basename(file).length);
  const shown = (text: string) =>
    text
      .split(resolve(path))
      .map((part) => part.replaceAll(folderOf(resolve(path)), () => folderOf(name)))
      .join(name);
  try {
    return JSON.parse(JSON.stringify(await action()), (_, value) => (typeof value === "string" ? shown(value) : value));
  } catch (thrown) {
    const failure = failureOf(thrown);
    throw errorOf({ ...failure, message: shown(failure.message) });
  }
}
