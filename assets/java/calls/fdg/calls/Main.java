package fdg.calls;

import fdg.Wire;
import fdg.calls.look.Signature;
import fdg.calls.watch.Capture;
import fdg.calls.watch.Census;
import fdg.calls.watch.Phases;
import fdg.calls.watch.Watch;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.function.Supplier;

/** Runs a failing test as often as fdg asks, and reports on the calls that it makes in the program. */
public final class Main {
    private static final IntPredicate NONE = method -> false;

    private Main() {}

    public static void main(String[] arguments) {
        Wire wire = Wire.open();
        Map<Integer, Signature> methods = new HashMap<>();
        IntPredicate undone = NONE;
        while (true) {
            String[] message = wire.read();
            switch (Message.valueOf(message[0])) {
                case METHOD:
                    methods.put(Integer.valueOf(message[1]), signature(message));
                    break;
                case CENSUS:
                    run(wire, message, () -> census(message));
                    break;
                case CAPTURE:
                    IntPredicate undoneNow = undone;
                    run(wire, message, () -> capture(message, methods).undoing(undoneNow));
                    undone = NONE;
                    break;
                case UNDO:
                    undone = message[1].equals("*") ? method -> true : numbers(message[1])::get;
                    break;
                case QUIT:
                    System.exit(0);
                    break;
                default:
                    throw new IllegalArgumentException("fdg does not send " + message[0]);
            }
        }
    }

    private static void run(Wire wire, String[] message, Supplier<Watch> watches) {
        new WatchedTest(wire, message[1], watches).run(Long.parseLong(message[2]));
    }

    private static Signature signature(String[] message) {
        boolean isPrivate = Boolean.parseBoolean(message[5]);
        return new Signature(message[2], message[3], message[4], isPrivate, Arrays.asList(message[6].split(",")));
    }

    private static Watch census(String[] message) {
        return new Census(Integer.parseInt(message[3]), numbers(message[4]));
    }

    private static BitSet numbers(String list) {
        BitSet numbers = new BitSet();
        for (String number : items(list)) {
            numbers.set(Integer.parseInt(number));
        }
        return numbers;
    }

    private static Capture capture(String[] message, Map<Integer, Signature> methods) {
        Capture capture =
                new Capture(Integer.parseInt(message[3]), Integer.parseInt(message[4]), Phases.parse(message[5]));
        for (String wish : items(message[6])) {
            String[] parts = wish.split(":");
            int method = Integer.parseInt(parts[0]);
            capture.wish(method, Long.parseLong(parts[1]), methods.get(method), Boolean.parseBoolean(parts[2]));
        }
        return capture;
    }

    private static String[] items(String list) {
        return list.isEmpty() ? new String[0] : list.split(",");
    }
}
