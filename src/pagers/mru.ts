// Most recently used: LRU's list, taken from the other end.

import { definePager } from "./contract.js";
import { Lru } from "./lru.js";

class Mru extends Lru {
  override evict(): number {
    return this.take(this.queue.back, "is the most recently used");
  }
}

export const mru = definePager({
  name: "mru",
  sees: "accesses",
  summary: "Evicts the most recently used page",
  traits: {
    stateIn: ["used"],
    livelocks: true,
    shortcuts: ["allPagesFit", "oneFrame", "fewerRepeats"],
    ignoresBits: true,
    rule: () => "Evict the page that was used last; loading counts as a use.",
  },
  create: (context) => new Mru(context),
});
