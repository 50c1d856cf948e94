import { aging } from "./aging.js";
import { arc } from "./arc.js";
import { car } from "./car.js";
import { carHw } from "./car-hw.js";
import { cart } from "./cart.js";
import { clock } from "./clock.js";
import { clockPro } from "./clock-pro.js";
import type { PagerDefinition } from "./contract.js";
import { enhancedClock } from "./enhanced-clock.js";
import { fbr } from "./fbr.js";
import { fifo } from "./fifo.js";
import { forecast } from "./forecast/forecast.js";
import { gclock } from "./gclock.js";
import { lfu } from "./lfu.js";
import { lifo } from "./lifo.js";
import { linux } from "./linux/linux.js";
import { mglru } from "./linux/mglru.js";
import { lirs } from "./lirs.js";
import { lrfu } from "./lrfu.js";
import { lru } from "./lru.js";
import { lruK } from "./lru-k.js";
import { mfu } from "./mfu.js";
import { mq } from "./mq.js";
import { mru } from "./mru.js";
import { nfu } from "./nfu.js";
import { nru } from "./nru.js";
import { opt } from "./opt.js";
import { pageAging } from "./page-aging.js";
import { pff } from "./pff.js";
import { random } from "./random.js";
import { s3Fifo } from "./s3-fifo.js";
import { sieve } from "./sieve.js";
import { twoHandedClock } from "./two-handed-clock.js";
import { twoQueue } from "./two-queue.js";
import { vmin } from "./vmin.js";
import { ws } from "./ws.js";
import { wsclock } from "./wsclock.js";

/** Every built-in pager, in the order that listings show them. */
export const BUILT_IN: readonly PagerDefinition[] = [
  car,
  cart,
  carHw,
  forecast,
  clock,
  gclock,
  twoHandedClock,
  enhancedClock,
  nru,
  nfu,
  aging,
  wsclock,
  pageAging,
  linux,
  mglru,
  clockPro,
  sieve,
  pff,
  fifo,
  lifo,
  random,
  lru,
  mru,
  lfu,
  mfu,
  ws,
  arc,
  lruK,
  twoQueue,
  lrfu,
  fbr,
  mq,
  lirs,
  s3Fifo,
  vmin,
  opt,
];
