/** A set of small integers that gives up its least. Each bit of a level says whether a word of the level below has any. */
export class BitTree {
  size = 0;
  /** From the items' own bits up to a single word. */
  private readonly levels: Int32Array[] = [];

  constructor(capacity: number) {
    for (let bits = capacity; this.levels.at(-1)?.length !== 1; bits = Math.ceil(bits / 32))
      this.levels.push(new Int32Array(Math.ceil(bits / 32) || 1));
  }

  /** For an item that is not in the set. */
  add(item: number): void {
    const { levels } = this;
    for (let level = 0, at = item; level < levels.length; level++, at >>= 5) levels[level][at >> 5] |= 1 << at;
    this.size++;
  }

  /** Removes and returns the least item of a set that is not empty. */
  shift(): number {
    const { levels } = this;
    let item = 0;
    for (let level = levels.length - 1; level >= 0; level--) {
      const word = levels[level][item];
      item = (item << 5) | (31 - Math.clz32(word & ~(word - 1)));
    }
    for (let level = 0, at = item; level < levels.length; level++, at >>= 5) {
      levels[level][at >> 5] &= ~(1 << at);
      if (levels[level][at >> 5] !== 0) break;
    }
    this.size--;
    return item;
  }
}
