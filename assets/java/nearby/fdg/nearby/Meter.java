package fdg.nearby;

/**
 * How much work a run does, in calls and loop turns rather than in time, so that a search gives the same result
 * on a busy machine. Rewritten classes call the public methods.
 */
public final class Meter {
    /** Unwinds a run that has used up its allowance. */
    static final class Stop extends Error {
        private static final long serialVersionUID = 1L;
    }

    private static long work;
    private static volatile long allowance = Long.MAX_VALUE;
    private static int initialisers;

    private Meter() {}

    /** A static initialiser is never stopped: its class would be unusable from then on. */
    public static void tick() {
        if (initialisers == 0 && ++work > allowance) {
            throw new Stop();
        }
    }

    public static void enterInitialiser() {
        initialisers++;
    }

    public static void leaveInitialiser() {
        initialisers = Math.max(0, initialisers - 1);
    }

    static void start(long allowed) {
        work = 0;
        initialisers = 0;
        allowance = allowed;
    }

    /** Ends the run at its next call or loop turn, even if it catches what is thrown. */
    static void stop() {
        allowance = -1;
    }

    static boolean stopped() {
        return work > allowance;
    }

    static boolean initialising() {
        return initialisers > 0;
    }

    static long work() {
        return work;
    }
}
