package fdg.steps;

/** What step probes report to. A site is an instruction, by the number that fdg gave it. */
public final class Tap {
    /** Set before the test starts, so every thread of the test sees it. */
    private static Log log;

    private Tap() {}

    /** Null stops watching. */
    static void use(Log next) {
        log = next;
    }

    private static void add(int kind, int site, long number, Object object) {
        Log current = log;
        if (current != null && current.isRecording) {
            current.add(kind, site, number, object);
        }
    }

    /** {@code method} is its number in the program, or -1. */
    public static void enter(int site, int method) {
        Log current = log;
        if (current != null) {
            current.enter(site, method);
        }
    }

    public static void leave(int site) {
        Log current = log;
        if (current != null) {
            current.leave(Chunk.LEAVE, site, null);
        }
    }

    public static void threw(Object thrown, int site) {
        Log current = log;
        if (current != null) {
            current.leave(Chunk.THREW, site, thrown);
        }
    }

    public static void caught(Object thrown, int site) {
        add(Chunk.CAUGHT, site, 0, thrown);
    }

    public static void before(int value, int site) {
        add(Chunk.BEFORE, site, value, null);
    }

    public static void before(long value, int site) {
        add(Chunk.BEFORE, site, value, null);
    }

    public static void before(float value, int site) {
        before((double) value, site);
    }

    public static void before(double value, int site) {
        add(Chunk.BEFORE, site, Double.doubleToRawLongBits(value), null);
    }

    public static void before(Object value, int site) {
        add(Chunk.BEFORE, site, 0, value);
    }

    public static void after(int value, int site) {
        add(Chunk.AFTER, site, value, null);
    }

    public static void after(long value, int site) {
        add(Chunk.AFTER, site, value, null);
    }

    public static void after(float value, int site) {
        after((double) value, site);
    }

    public static void after(double value, int site) {
        add(Chunk.AFTER, site, Double.doubleToRawLongBits(value), null);
    }

    public static void after(Object value, int site) {
        add(Chunk.AFTER, site, 0, value);
    }
}
