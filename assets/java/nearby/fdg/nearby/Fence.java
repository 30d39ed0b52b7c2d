package fdg.nearby;

import java.net.URL;
import java.util.Calendar;

/** What rewritten classes call in place of, or just before, the JDK's ways to the world outside. */
public final class Fence {
    /** Over a year, and no whole number of any unit, so that every field of a date moves. */
    private static final long LEAP_MILLIS = 34_218_061_001L;

    private static volatile boolean closed;
    private static boolean leaping;
    private static long leaps;
    private static boolean usedChance;
    private static boolean usedFixedClock;

    private Fence() {}

    /** Before a call that changes a file, starts a process or opens a connection. */
    public static void outside() {
        if (closed && !Meter.initialising()) {
            exit();
        }
    }

    /** Before a URL is opened. The program's own resources are URLs too. */
    public static void open(URL url) {
        if (url != null && !url.toString().matches("(?s)((jar:)?file:/(?!/[^/])|jrt:).*")) {
            outside();
        }
    }

    public static void exit() {
        Meter.stop();
        throw new Meter.Stop();
    }

    public static long currentTimeMillis() {
        return System.currentTimeMillis() + leap();
    }

    public static long nanoTime() {
        return System.nanoTime() + leap() * 1_000_000;
    }

    /** After a calendar was set to the present. */
    public static void present(Calendar calendar) {
        if (leaping) {
            calendar.setTimeInMillis(currentTimeMillis());
        }
    }

    /** Before reading a clock that cannot be moved from here. */
    public static void fixedClock() {
        usedFixedClock |= !Meter.initialising();
    }

    /** Before a random value is drawn. */
    public static void chance() {
        usedChance |= !Meter.initialising();
    }

    private static long leap() {
        return leaping && !Meter.initialising() ? ++leaps % 200 * LEAP_MILLIS : 0;
    }

    /** For the project's own test, which may do as it always does, short of ending the JVM. */
    static void lift() {
        closed = false;
        leaping = false;
    }

    /** For a variant. With {@code leapingClock}, each reading of the clock is far later than the last. */
    static void close(boolean leapingClock) {
        closed = true;
        leaping = leapingClock;
        leaps = 0;
        usedChance = false;
        usedFixedClock = false;
    }

    static boolean usedChance() {
        return usedChance;
    }

    static boolean usedFixedClock() {
        return usedFixedClock;
    }
}
