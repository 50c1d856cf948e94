import { messageOf, PagelabError } from "../base/errors.js";
import { grouped, printable } from "../base/text.js";
import type { PagerChoice } from "../pagers/choice.js";
import type { Pager, PagerContext, PagerView } from "../pagers/contract.js";

/** A call that touches the bits this many times for each frame, plus a margin, is taken never to end. */
const ENDLESS_LAPS = 2000;
const ENDLESS_MARGIN = 20_000;

/** A broken rule, as opposed to an exception of the pager's own. */
class Breach extends Error {}

/**
 * Makes a user's pager, and holds it to the contract. Whatever goes wrong becomes an error that names the pager,
 * the reference and the rule. The pager gets the bits behind a facade, so that it cannot set them.
 */
export function guardedPager(
  { label, sees, definition }: PagerChoice,
  context: PagerContext<never>,
  now: () => number,
): Pager {
  const { frames, bits } = context;
  const mostTouches = ENDLESS_LAPS * frames + ENDLESS_MARGIN;
  let touches = 0;

  const isFrame = (frame: unknown): frame is number =>
    Number.isInteger(frame) && (frame as number) >= 0 && (frame as number) < frames;

  function touch(call: string, frame: number): number {
    if (!isFrame(frame)) throw new Breach(`called ${call}(${shown(frame)}), but frames run from 0 to ${frames - 1}`);
    if (++touches > mostTouches) {
      throw new Breach(
        `never returns: it went over the bits ${grouped(mostTouches)} times. A hand must clear the bits that it passes, and move on`,
      );
    }
    return frame;
  }

  function guarded<Result>(method: string, call: (a: number, b: number) => Result) {
    return (a = 0, b = 0): Result => {
      touches = 0;
      try {
        return call(a, b);
      } catch (thrown) {
        const when = now() === 0 ? "" : ` at reference ${grouped(now())}`;
        const what = thrown instanceof Breach ? thrown.message : `threw: ${messageOf(thrown)}`;
        throw new PagelabError("pager", printable(`pager ${label}${when}: ${method}() ${what}`));
      }
    };
  }

  const pager = guarded("create", () => {
    const made = definition.create({
      ...context,
      bits: {
        referenced: (frame) => bits.referenced(touch("bits.referenced", frame)),
        dirty: (frame) => bits.dirty(touch("bits.dirty", frame)),
        clearReferenced: (frame) => bits.clearReferenced(touch("bits.clearReferenced", frame)),
      },
      writeBack: (frame) => context.writeBack(touch("writeBack", frame)),
    });
    const missing = (["admit", "evict", "release"] as const).find((method) => typeof made?.[method] !== "function");
    if (missing) throw new Breach(`must return an object with admit, evict and release; ${missing} is missing`);
    if (sees !== "bits" && typeof made.hit !== "function")
      throw new Breach(`must return a hit method, since the pager sees ${sees}`);
    return made;
  })();

  return {
    admit: guarded("admit", (frame, page) => pager.admit(frame, page)),
    evict: guarded("evict", (incoming) => {
      const victim = pager.evict(incoming);
      if (isFrame(victim)) return victim | 0;
      throw new Breach(`returned ${shown(victim)}, but must return a frame in use, from 0 to ${frames - 1}`);
    }),
    release: guarded("release", (frame) => pager.release(frame)),
    hit: guarded("hit", (frame) => pager.hit?.(frame)),
    tick: pager.tick && guarded("tick", () => pager.tick?.()),
    inspect: pager.inspect && guarded("inspect", () => checkedView(pager.inspect?.(), isFrame)),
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
