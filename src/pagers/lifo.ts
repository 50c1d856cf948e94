// Last in, first out.

import { definePager, type PagerView } from "./contract.js";
import { QueuePager } from "./structures/queue-pager.js";
import { queueView } from "./structures/views.js";

class Lifo extends QueuePager {
  evict(): number {
    return this.take(this.queue.back, "was loaded last");
  }

  inspect(): PagerView {
    return { lists: [queueView("oldest first", this.queue)] };
  }
}

export const lifo = definePager({
  name: "lifo",
  summary: "Evicts the page that was loaded last",
  traits: {
    stateIn: ["loaded"],
    livelocks: true,
    shortcuts: ["allPagesFit", "oneFrame", "fewerRepeats"],
    ignoresBits: true,
    rule: () => "Evict the page that was loaded last.",
  },
  create: (context) => new Lifo(context),
});
