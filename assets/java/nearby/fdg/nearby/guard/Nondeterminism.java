package fdg.nearby.guard;

import java.util.Calendar;

/**
 * Finds out whether a result depends on the time or on chance. Rewritten classes read the clock from here, where it
 * can be made to leap, and report what cannot be faked.
 */
public final class Nondeterminism {
    /** Over a year, and no whole number of any unit, so that every field of a date moves. */
    private static final long LEAP_MILLIS = 34_218_061_001L;

    private static boolean leaping;
    private static long leaps;
    private static boolean usedChance;
    private static boolean usedFixedClock;

    private Nondeterminism() {}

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

    /** Before reading a clock that cannot be moved from here, as those of {@code java.time} cannot. */
    public static void fixedClock() {
        usedFixedClock |= !WorkBudget.initialising();
    }

    /** Before a random value is drawn. */
    public static void chance() {
        usedChance |= !WorkBudget.initialising();
    }

    private static long leap() {
        return leaping && !WorkBudget.initialising() ? ++leaps % 200 * LEAP_MILLIS : 0;
    }

    /** Before each run. With {@code leapingClock}, each reading of the clock is far later than the last. */
    public static void reset(boolean leapingClock) {
        leaping = leapingClock;
        leaps = 0;
        usedChance = false;
        usedFixedClock = false;
    }

    public static boolean usedChance() {
        return usedChance;
    }

    public static boolean usedFixedClock() {
        return usedFixedClock;
    }
}
