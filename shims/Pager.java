/** What a pager in Java extends. Frames count from 0; static fields are fresh in each run. Only evict is required. */
public abstract class Pager {
    public void init(int frames) {}

    /** The page now occupies the frame. */
    public void admit(int frame, int page) {}

    /** Memory is full: return the victim's frame. */
    public abstract int evict(int incoming);

    /** An exit or unmap has freed the frame. */
    public void release(int frame) {}

    /** Overriding this means that the pager sees every access. */
    public void hit(int frame) {}

    /** The timer interrupt. */
    public void tick() {}

    protected static boolean referenced(int frame) { return (PagerShim.note(PagerShim.REFERENCED, frame, 3) & 1) != 0; }

    protected static boolean dirty(int frame) { return (PagerShim.note(PagerShim.DIRTY, frame, 3) & 2) != 0; }

    protected static void clearReferenced(int frame) { PagerShim.note(PagerShim.CLEAR, frame, 2); }

    /** Cleans a dirty page, and leaves it in its frame. */
    protected static void writeBack(int frame) { PagerShim.note(PagerShim.WRITE_BACK, frame, 1); }

    /** Evicts a page that you have forgotten, and frees its frame. */
    protected static void giveBack(int frame) { PagerShim.note(PagerShim.GIVE_BACK, frame, 0); }

    /** In [0, 1), from --seed. */
    protected static double random() { return PagerShim.random(); }

    /** The number of the current reference. */
    protected static int now() { return PagerShim.now; }

    /** The number of the next reference to the current page, or Integer.MAX_VALUE. */
    protected static int nextUse() { return PagerShim.nextUse == 0 ? Integer.MAX_VALUE : PagerShim.nextUse; }

    /** A number, set as in ./Mine.java:laps=2 */
    protected static double param(String name, double fallback) { return PagerShim.PARAMS.getOrDefault(name, fallback); }

    /** Goes on from "Page 7" in explain --verbose. */
    protected static void say(int frame, String text) { PagerShim.send(PagerShim.SAY, frame, text); }
}
