import { printable } from "../base/text.js";

/** Users' text for HTML or SVG. */
export const escaped = (text: string): string =>
  printable(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
