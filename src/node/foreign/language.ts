/** How a pager's file is to be loaded. */
export interface LoadOptions {
  /** It is being checked: build it with sanitizers, and limit its memory. */
  checked?: boolean;
  /** The files beside it are other people's, so none is compiled with it. */
  alone?: boolean;
}

/** A pager's file, and an empty private folder to build it in. */
export interface Build extends LoadOptions {
  path: string;
  text: string;
  folder: string;
}

export interface Built {
  /** Starts the shim. Parameters follow it. */
  command: string[];
  variables?: Record<string, string>;
  /** Where a failure happened, such as "at mine.c:5", from what the shim says of it. */
  placeOf(hint: string): string | undefined;
  /** What its symbols show, in a language that has them. */
  linked?: { seesFuture: boolean; isPassive: boolean; otherMethods: string[] };
  /** What to say if the shim cannot load it. */
  unlinked?(message: string): string;
  notes?: string[];
  compilerWarnings?: string[];
}

export interface Language {
  /** As --starter takes it. */
  name: string;
  /** What this language calls one of the pager's methods. */
  spell(method: string): string;
  build(build: Build): Built;
}

export const snakeCase = (name: string): string => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
