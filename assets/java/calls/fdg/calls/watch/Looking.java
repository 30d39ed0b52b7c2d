package fdg.calls.watch;

import fdg.calls.Tap;
import fdg.calls.look.Refusal;

/** What a thread's probes report to while it looks at values. None of that is part of the run. */
final class Looking extends Track {
    private static final int LINES_FOR_WORDS = 200_000;
    private static final int LONGEST_WORDS = 4000;

    private int linesLeft;

    private Looking(int lines) {
        super(null, null);
        linesLeft = lines;
    }

    /** The program's code is stopped before its first instruction. */
    static Looking refusing() {
        return new Looking(0);
    }

    /** An object's own words, or null where it has none to give in time. */
    static String print(Object value) {
        Tap.divert(new Looking(LINES_FOR_WORDS));
        try {
            String text = value.toString();
            return text == null || text.length() <= LONGEST_WORDS ? text : text.substring(0, LONGEST_WORDS) + "…";
        } catch (RuntimeException | Error unfinished) {
            return null;
        } finally {
            Tap.divert(refusing());
        }
    }

    @Override
    public void enter(int method) {
        step();
    }

    @Override
    public void line(int line) {
        step();
    }

    @Override
    public void step() {
        if (linesLeft-- <= 0) {
            throw new Refusal();
        }
    }
}
