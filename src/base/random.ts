import alea from "seedrandom/lib/alea.js";
import xor128 from "seedrandom/lib/xor128.js";

/** A seeded stream of random numbers. Streams with different purposes are independent, even under one seed. */
export class Random {
  /** 32 random bits, as a signed integer. */
  readonly bits: () => number;

  constructor(seed: number, purpose: string) {
    // xor128 is the fastest generator, but it is linear in its seed; alea's string hash is not.
    const hash = alea(`${seed}/${purpose}`);
    this.bits = xor128([hash(), hash(), hash(), hash()].join()).int32;
  }

  /** Uniform in [0, 1). */
  fraction(): number {
    return (this.bits() >>> 0) / 2 ** 32;
  }

  /** Uniform in 0 … count − 1. */
  below(count: number): number {
    return (this.fraction() * count) | 0;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)];
  }
}
