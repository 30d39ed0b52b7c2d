package fdg.nearby;

import java.util.ArrayList;
import java.util.List;

/** A small program for variants to call. */
public class Ledger {
    private final List<String> entries = new ArrayList<>();

    public Ledger() {}

    public Ledger(boolean strict) {}

    public void add(String entry) {
        if (entry.isEmpty()) {
            throw new IllegalArgumentException("empty");
        }
        entries.add(entry);
    }

    public void ignore(int anything) {}

    public Ledger copy() {
        Ledger copy = new Ledger();
        copy.entries.addAll(entries);
        return copy;
    }

    public int count() {
        return entries.size();
    }

    public static int sum(int[] amounts) {
        return java.util.Arrays.stream(amounts).sum();
    }

    public static String show(Object value) {
        return "object";
    }

    public static String show(String value) {
        return "text";
    }

    static int internal() {
        return 0;
    }
}
