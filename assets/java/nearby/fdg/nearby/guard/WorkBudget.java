package fdg.nearby.guard;

/**
 * How much work a run does, in calls and loop turns rather than in time, so that a search gives the same result
 * on a busy machine. Rewritten classes call {@link #tick}, and mark their initialisers.
 */
public final class WorkBudget {
    /** Unwinds a run that has used up its allowance. */
    public static final class Stop extends Error {
        private static final long serialVersionUID = 1L;
    }

    private static long work;
    private static volatile long allowance = Long.MAX_VALUE;
    private static int initialisers;

    private WorkBudget() {}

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

    public static void start(long allowed) {
        work = 0;
        initialisers = 0;
        allowance = allowed;
    }

    /** Ends the run at its next call or loop turn, even if it catches what is thrown. */
    public static void stop() {
        allowance = -1;
    }

    public static boolean stopped() {
        return work > allowance;
    }

    public static boolean initialising() {
        return initialisers > 0;
    }

    public static long work() {
        return work;
    }
}
