import type { PagerView } from "../contract.js";
import type { FrameQueue } from "./clock-ring.js";

type ListView = PagerView["lists"][number];

export const queueView = (name: string, list: FrameQueue): ListView => ({ name, frames: list.toArray() });

/** A list used as a clock: the hand is at the front, and passing a frame moves it to the back. */
export function clockView(name: string, list: FrameQueue): ListView {
  const frames = list.toArray();
  return { name, frames, hand: frames[0] ?? -1 };
}
