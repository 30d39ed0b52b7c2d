package fdg;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;

/**
 * What instrumented code reports to.
 *
 * <p>A slot below {@code fdg.lines} stands for a line. Each slot above stands for a class with a static
 * initialiser, and is set by any use of that class. An initialiser runs once in a JVM, so what it ran is
 * remembered and credited to every later use.
 */
public final class Probe {
    // A JVM that a test starts may inherit the class path, but not the properties.
    private static final int SLOTS = Integer.getInteger("fdg.slots", 1 << 23);
    private static final int LINES = Integer.getInteger("fdg.lines", SLOTS);

    private static final boolean IS_COPY = Probe.class.getClassLoader() != null;

    /** Instrumented code stores to this directly. */
    public static final byte[] HITS = sharedHits();

    private static final ByteBuffer WORDS = ByteBuffer.wrap(HITS);
    private static final Map<Integer, BitSet> INITIALISING = new HashMap<>();
    private static final Map<Integer, BitSet> INITIALISED = new HashMap<>();
    private static final BitSet FAILED_INITIALISERS = new BitSet();
    private static BitSet pending = new BitSet();

    private Probe() {}

    /** An isolating class loader defines its own copy of this class, which must mark the original's slots. */
    private static byte[] sharedHits() {
        if (IS_COPY) {
            try {
                return (byte[])
                        Class.forName("fdg.Probe", true, null).getField("HITS").get(null);
            } catch (ReflectiveOperationException notOnTheBootClassPath) {
                // Nobody is measuring this JVM.
            }
        }
        return new byte[(SLOTS + 7) & ~7];
    }

    /** Stands for the probes of a method that has no room for them. */
    public static void hitAll(int from, int to) {
        Arrays.fill(HITS, from, to, (byte) 1);
    }

    public static synchronized void beginInitialiser(int slot) {
        if (!IS_COPY) {
            drain();
            INITIALISING.put(slot, new BitSet());
        }
    }

    public static synchronized void endInitialiser(int slot) {
        if (INITIALISING.containsKey(slot)) {
            drain();
            INITIALISED.put(slot, INITIALISING.remove(slot));
        }
    }

    /** The lines run since the last call, ascending. */
    public static int[] take() {
        return takeLines().stream().toArray();
    }

    public static synchronized BitSet takeLines() {
        drain();
        // An initialiser that has not ended by now has thrown.
        INITIALISING.values().forEach(FAILED_INITIALISERS::or);
        INITIALISING.clear();
        BitSet run = pending;
        pending = new BitSet();
        BitSet credited = new BitSet();
        for (int slot = run.nextSetBit(LINES); slot >= 0; slot = run.nextSetBit(slot + 1)) {
            BitSet initialiser = INITIALISED.get(slot);
            if (initialiser != null && !credited.get(slot - LINES)) {
                credited.set(slot - LINES);
                run.or(initialiser);
                // It may have used classes whose slots are behind us.
                slot = LINES - 1;
            }
        }
        run.clear(LINES, Math.max(LINES, run.length()));
        return run;
    }

    /** For a test that could not use a class because its initialiser threw under an earlier one. */
    public static synchronized void creditFailedInitialisers() {
        pending.or(FAILED_INITIALISERS);
    }

    private static void drain() {
        BitSet fresh = INITIALISING.isEmpty() ? pending : new BitSet();
        for (int word = 0; word < HITS.length; word += 8) {
            if (WORDS.getLong(word) != 0) {
                for (int slot = word; slot < word + 8; slot++) {
                    if (HITS[slot] != 0) {
                        HITS[slot] = 0;
                        fresh.set(slot);
                    }
                }
            }
        }
        pending.or(fresh);
        for (BitSet initialiser : INITIALISING.values()) {
            initialiser.or(fresh);
        }
    }
}
