package fdg.calls.watch;

import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntPredicate;

/** What fdg asks of one run: the fields of its message {@code RECORD}. */
public final class Wanted {
    /** A call whose values are to be kept. */
    static final class Call {
        long key;
        String className;
        /** Whether the other version runs for as long as this call lasts. */
        boolean switches;
    }

    final int methods;
    final int lines;
    /** Past this many calls, only ever rarer examples of each route are logged. With 0, none is. */
    final int mostLogged;

    /** Whether objects are asked for their own words, which may change the run. */
    final boolean prints;

    final Phases phases;
    /** The methods that a framework may call to word a failure. */
    final BitSet describers;
    /** The methods that run the other version's code throughout. */
    final IntPredicate switched;
    /** By method: whether a call of it is wanted by its path, and by its arguments. */
    final boolean[] byPath;

    final boolean[] byArguments;

    private final Call[] calls;
    private final long[] keys;

    public Wanted(String[] message) {
        methods = Integer.parseInt(message[3]);
        lines = Integer.parseInt(message[4]);
        mostLogged = Integer.parseInt(message[5]);
        prints = Boolean.parseBoolean(message[6]);
        phases = Phases.parse(message[7]);
        describers = numbers(message[8]);
        switched = message[9].equals("*") ? method -> true : numbers(message[9])::get;
        byPath = new boolean[methods];
        byArguments = new boolean[methods];
        calls = new Call[message.length - 10];
        for (int at = 0; at < calls.length; at++) {
            String[] parts = message[at + 10].split(" ", 5);
            calls[at] = new Call();
            calls[at].key = Long.parseUnsignedLong(parts[0]);
            (Boolean.parseBoolean(parts[2]) ? byArguments : byPath)[Integer.parseInt(parts[1])] = true;
            calls[at].switches = Boolean.parseBoolean(parts[3]);
            calls[at].className = parts[4];
        }
        Arrays.sort(calls, (one, other) -> Long.compare(one.key, other.key));
        keys = new long[calls.length];
        Arrays.setAll(keys, at -> calls[at].key);
    }

    private static BitSet numbers(String list) {
        BitSet numbers = new BitSet();
        for (String number : list.isEmpty() ? new String[0] : list.split(",")) {
            numbers.set(Integer.parseInt(number));
        }
        return numbers;
    }

    /** As {@code run/identity.rs} does it. */
    static long key(long start, int method, long number) {
        long mixed = (start ^ start >>> 29) * 0x9E3779B97F4A7C15L + method;
        return (mixed ^ mixed >>> 31) * 0xBF58476D1CE4E5B9L + number;
    }

    /** Null where no such call is wanted. */
    Call find(long key) {
        int at = Arrays.binarySearch(keys, key);
        return at < 0 ? null : calls[at];
    }
}
