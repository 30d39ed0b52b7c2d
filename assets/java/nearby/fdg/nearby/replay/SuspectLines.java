package fdg.nearby.replay;

import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/** The lines that failing tests run, and how suspicious each is now. */
public final class SuspectLines {
    /** By {@code class.name(descriptor)}. */
    private final Set<String> methods = new HashSet<>();

    private final BitSet lines = new BitSet();
    private final Map<Integer, Double> weights = new HashMap<>();

    public void add(String method, BitSet itsLines) {
        methods.add(method);
        lines.or(itsLines);
    }

    public boolean contains(String method) {
        return methods.contains(method);
    }

    /** Those of these lines that a failing test runs. */
    BitSet among(int[] run) {
        BitSet among = new BitSet();
        for (int line : run) {
            if (lines.get(line)) {
                among.set(line);
            }
        }
        return among;
    }

    /** From 0, cleared, to 1, the most suspicious. */
    public void weigh(int line, double weight) {
        weights.put(line, weight);
    }

    public double weightOf(BitSet some) {
        return some.stream().mapToDouble(this::weightOf).sum();
    }

    private double weightOf(int line) {
        return weights.getOrDefault(line, 0.0);
    }
}
