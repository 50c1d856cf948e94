// A pager to start from: CLOCK. Change it, and then try
//
//   pagelab check ./Mine.java --against clock
//   pagelab run scan --pager ./Mine.java,clock,opt
//
// pagelab compiles this file itself. Static fields are fresh in each run, and System.out goes to standard error.
import java.util.LinkedHashSet;

// Pager has referenced(frame), dirty(frame), clearReferenced(frame), writeBack(frame), giveBack(frame),
// random(), param("name", default) and say(frame, text). Override init(frames) to learn the frame count.
public class Mine extends Pager {
    // The frames in use, starting at the hand.
    private final LinkedHashSet<Integer> clock = new LinkedHashSet<>();

    // A page has been loaded into the frame. `page` is its id, if you keep a history.
    @Override
    public void admit(int frame, int page) {
        clock.add(frame);
    }

    // Memory is full: forget one frame and return it. This is the only method that a pager must have.
    @Override
    public int evict(int incoming) {
        while (true) {
            int frame = clock.iterator().next();
            clock.remove(frame);
            if (!referenced(frame)) return frame;
            clearReferenced(frame);
            clock.add(frame);
        }
    }

    // The frame's process has exited, or has unmapped the page.
    @Override
    public void release(int frame) {
        clock.remove(frame);
    }

    // To hear of every hit, which no hardware offers, override hit(int frame).
    // For the timer, override tick().
}
