import { NONE } from "../base/arrays.js";
import type { RunRule } from "../base/errors.js";
import { messageOf, PagelabError, pagerError } from "../base/errors.js";
import { grouped } from "../base/text.js";
import { Bit } from "../hardware/frame-bits.js";
import type { PagerChoice } from "../pagers/choice.js";
import type { HeldPager, MachineView, PagerContext, PagerView } from "../pagers/contract.js";

/** A call that touches the bits this many times for each frame, plus a margin, is taken never to end. */
const ENDLESS_LAPS = 2000;
const ENDLESS_MARGIN = 20_000;

const MISSES_HITS =
  'it defines hit(), which is never called, because it sees only bits; add sees: "accesses" to its definition';

export const MOVE_ON = ". A hand must clear the bits that it passes, and move on";
export const ENDLESS = "did not return within the time limit: a loop in it never ends";

/** A broken rule, as opposed to an exception of the pager's own. It is the `cause` of the error that results. */
export class Breach extends Error {
  /** The call that broke it, where that is not the one which found out. */
  call?: { method: string; reference: number };

  constructor(
    message: string,
    readonly rule: RunRule = "contract",
  ) {
    super(message);
  }
}

/**
 * Makes a user's pager, and holds it to the contract. Whatever goes wrong becomes an error that names the pager,
 * the reference and the rule. The pager gets the bits behind a facade, so that it cannot set them.
 */
export function guardedPager(
  { label, sees, definition, origin }: PagerChoice,
  context: PagerContext<never>,
  machine: MachineView,
): HeldPager {
  const { frames, bits, say } = context;
  const connect = origin.kind === "process" ? origin.connect : undefined;
  const mostTouches = ENDLESS_LAPS * frames + ENDLESS_MARGIN;
  let touches = 0;
  /** The frame that the current reference is using. */
  let busy: number = NONE;
  const waste = { freeFrames: 0, needlessWrites: 0 };
  const calls = new Set<string>();

  const isFrame = (frame: unknown): frame is number =>
    Number.isInteger(frame) && (frame as number) >= 0 && (frame as number) < frames;

  /** Counts a call on a frame, which must be one. */
  function checked(call: string, frame: number): number {
    if (!isFrame(frame)) throw new Breach(`called ${call}(${shown(frame)}), but frames run from 0 to ${frames - 1}`);
    if (++touches > mostTouches) {
      throw new Breach(`never returns: it went over the bits ${grouped(mostTouches)} times${MOVE_ON}`);
    }
    return frame;
  }

  /** The same, for a call that makes sense only for a frame in use. */
  function touch(call: string, frame: number): number {
    if (!machine.inUse(checked(call, frame))) waste.freeFrames++;
    return frame;
  }

  /** The same, for a call that changes a page. */
  function change(call: string, frame: number, spelt = call): number {
    calls.add(call);
    return touch(spelt, frame);
  }

  function failure(method: string, thrown: unknown): Error {
    if (thrown instanceof PagelabError && thrown.rule) return thrown;
    const breach = thrown instanceof Breach ? thrown : undefined;
    const call = breach?.call ?? { method, reference: machine.now() };
    const when = call.reference === 0 ? "" : ` at reference ${grouped(call.reference)}`;
    const what = breach?.message ?? `threw: ${messageOf(thrown)}`;
    return Object.assign(pagerError(`pager ${label}${when}: ${call.method}() ${what}`, breach?.rule ?? "contract"), {
      cause: thrown,
    });
  }

  function guarded<Result>(method: string, call: (a: number, b: number) => Result, usesFrame = false) {
    return (a = 0, b = 0): Result => {
      touches = 0;
      if (usesFrame) busy = a;
      try {
        return call(a, b);
      } catch (thrown) {
        throw failure(method, thrown);
      }
    };
  }

  const pager = guarded("create", (): HeldPager => {
    const facade: PagerContext<never> = {
      ...context,
      bits: {
        referenced: (frame) => bits.referenced(touch("bits.referenced", frame)),
        dirty: (frame) => bits.dirty(touch("bits.dirty", frame)),
        clearReferenced: (frame) => bits.clearReferenced(touch("bits.clearReferenced", frame)),
        clearDirty: (frame) => bits.clearDirty(change("clearDirty", frame, "bits.clearDirty")),
      },
      pinned: (frame) => context.pinned(checked("pinned", frame)),
      pageNumber: (frame) => context.pageNumber(checked("pageNumber", frame)),
      anonymous: (frame) => context.anonymous(checked("anonymous", frame)),
      unmap: (frame) => context.unmap(change("unmap", frame)),
      flushTlb: (frame) => context.flushTlb(change("flushTlb", frame)),
      writeOut(frame) {
        if (machine.inUse(change("writeOut", frame)) && (machine.bits[frame] & Bit.Written) === 0)
          waste.needlessWrites++;
        context.writeOut(frame);
      },
      writeBack: (frame) => context.writeBack(change("writeBack", frame)),
      giveBack(frame) {
        if (!machine.inUse(change("giveBack", frame)) || frame === busy)
          throw new Breach(`called giveBack(${frame}), but that frame is free, or the current reference is using it`);
        context.giveBack(frame);
      },
      say: say && ((frame, text) => isFrame(frame) && say(frame, text)),
    };
    const made = connect ? connect(facade, machine) : definition.create(facade);
    const missing = (["admit", "evict", "release"] as const).find((method) => typeof made?.[method] !== "function");
    if (missing) throw new Breach(`must return an object with admit, evict and release; ${missing} is missing`);
    if (sees !== "bits" && typeof made.hit !== "function")
      throw new Breach(`must return a hit method, since the pager sees ${sees}`);
    return made;
  })();

  const choose = guarded("evict", (incoming) => {
    busy = NONE;
    const victim = pager.evict(incoming);
    if (isFrame(victim) && machine.inUse(victim)) return victim | 0;
    throw new Breach(`returned ${shown(victim)}, but must return a frame in use, from 0 to ${frames - 1}`);
  });
  const pageOut = typeof pager.pageOut === "function" && guarded("pageOut", (frame) => pager.pageOut?.(frame), true);

  return {
    admit: guarded("admit", (frame, page) => pager.admit(frame, page), true),
    evict(incoming) {
      const victim = choose(incoming);
      if (pageOut) pageOut(victim);
      if (pageOut || machine.isWatched) machine.handOver(victim, Boolean(pageOut));
      return victim;
    },
    release: guarded("release", (frame) => pager.release(frame), true),
    hit: guarded("hit", (frame) => pager.hit?.(frame), true),
    tick:
      pager.tick &&
      guarded("tick", () => {
        busy = NONE;
        pager.tick?.();
      }),
    allows: pager.allows && guarded("allows", (frame) => pager.allows?.(frame) === true),
    inspect: pager.inspect && guarded("inspect", () => checkedView(pager.inspect?.(), isFrame)),
    close: connect && guarded("close", () => pager.close?.()),
    has: (method) => (connect ? pager.has?.(method) === true : typeof pager[method] === "function"),
    ignoresFrees: connect && pager.ignoresFrees,
    warning: connect ? pager.warning : sees === "bits" && typeof pager.hit === "function" ? MISSES_HITS : undefined,
    waste,
    made: calls,
  };
}

function checkedView(view: PagerView | undefined, isFrame: (frame: unknown) => boolean): PagerView {
  const sound =
    Array.isArray(view?.lists) &&
    view.lists.every(
      (list) => typeof list.name === "string" && Array.isArray(list.frames) && list.frames.every(isFrame),
    ) &&
    (view.histories ?? []).every((history) => typeof history.name === "string" && Array.isArray(history.pages)) &&
    (view.perFrame === undefined || typeof view.perFrame.values?.length === "number");
  if (sound) return view;
  throw new Breach("must return { lists: [{ name, frames }] }, with frame numbers in frames");
}

const shown = (value: unknown): string => (typeof value === "string" ? `the string "${value}"` : String(value));
