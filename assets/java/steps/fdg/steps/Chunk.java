package fdg.steps;

import java.util.ArrayList;
import java.util.List;

/** A stretch of the run's events. It can be replayed without those before it. */
final class Chunk {
    // The kinds of event, as in replay/events.rs.
    static final int ENTER = 0;
    static final int LEAVE = 1;
    static final int THREW = 2;
    static final int CAUGHT = 3;
    static final int BEFORE = 4;
    static final int AFTER = 5;
    static final int THREAD = 6;
    static final int OPEN = 7;

    static final int EVENTS = 1 << 15;

    /** For each call that was open when it began, outermost first: its thread, site and number. */
    final List<int[]> open = new ArrayList<>();

    final byte[] kinds = new byte[EVENTS];
    final int[] sites = new int[EVENTS];
    final long[] numbers = new long[EVENTS];
    /** They are numbered only afterwards, as asking for identity hashes now would change those that the test gets. */
    final Object[] objects = new Object[EVENTS];

    int size;

    /** It calls nothing, so a stack overflow cannot leave half an event. */
    void add(int kind, int site, long number, Object object) {
        kinds[size] = (byte) kind;
        sites[size] = site;
        numbers[size] = number;
        objects[size] = object;
        size++;
    }
}
