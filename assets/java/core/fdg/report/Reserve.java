package fdg.report;

/**
 * Memory that is set aside for reporting a test that has used up all the rest. The framework needs some before fdg
 * hears of the failure, so the tests' own methods give it back as the error passes through them.
 */
public final class Reserve {
    private static final long HEAP = Runtime.getRuntime().maxMemory();
    /** A collector frees whole regions, which grow with the heap. */
    private static final int SIZE = (int) Math.min(Math.min(HEAP / 16, 1 << 27), Math.max(4 << 20, HEAP / 512));

    private static volatile byte[] block;
    private static volatile OutOfMemoryError error;

    private Reserve() {}

    public static void setAside() {
        block = new byte[SIZE];
        // Resolves the class that the test for it names.
        passes(new Error());
        error = null;
    }

    /** Called on entry to a test's method, since finding this class later would itself take memory. */
    public static void link() {}

    /** Called when anything is thrown out of a test's method. */
    public static void passes(Throwable thrown) {
        if (thrown instanceof OutOfMemoryError && block != null) {
            block = null;
            error = (OutOfMemoryError) thrown;
        }
    }

    /** What it was given back for, or null. */
    static OutOfMemoryError error() {
        return error;
    }

    /** Sets it aside again after a test. False where the test has left too little for others to run. */
    static boolean renew() {
        if (error == null) {
            return true;
        }
        System.gc();
        Runtime runtime = Runtime.getRuntime();
        if (HEAP - runtime.totalMemory() + runtime.freeMemory() < HEAP / 4) {
            return false;
        }
        setAside();
        return true;
    }
}
