import type { List } from "../../base/lists.js";
import type { PagerView } from "../contract.js";

type ListView = PagerView["lists"][number];

export const queueView = (name: string, list: List): ListView => ({ name, frames: list.toArray() });

/** A list used as a clock: the hand is at the front, and passing a frame moves it to the back. */
export const clockView = (name: string, list: List): ListView => ({
  ...queueView(name, list),
  hand: list.size > 0 ? list.front : -1,
});
