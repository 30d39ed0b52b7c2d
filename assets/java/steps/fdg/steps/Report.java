package fdg.steps;

import fdg.Wire;
import java.lang.reflect.Array;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;

/** Sends a run's events to fdg, with a number for each object. It runs none of the program's code. */
final class Report {
    /** What this sends, as in replay/events.rs. */
    private enum Message {
        /** For each new object, in the order of their numbers from 1: its class, its {@link #content} and its {@link #hash}. */
        OBJECTS,
        /** For each event its kind, site and number, as {@link #put} writes them. */
        EVENTS,
        /** Whether the start of the run is missing, and the number of the exception that failed the test, or 0. */
        TRACED
    }

    private static final int LONGEST_TEXT = 2000;
    private static final int MOST_TEXT = 16 << 20;
    private static final int MOST_BITS = 4096;

    private final Wire wire;
    private final Map<Object, Integer> numbers = new IdentityHashMap<>();
    private final List<String> objects = new ArrayList<>();
    private final StringBuilder events = new StringBuilder();
    private int textSent;

    Report(Wire wire) {
        this.wire = wire;
    }

    void send(Log log, Throwable failure) {
        List<Chunk> chunks = log.close();
        for (int at = 0; at < chunks.size(); at++) {
            Chunk chunk = chunks.set(at, null);
            for (int call = 0; at == 0 && call < chunk.open.size(); call++) {
                int[] open = chunk.open.get(call);
                event(Chunk.THREAD, open[0], 0);
                event(Chunk.OPEN, open[1], open[2]);
            }
            for (int event = 0; event < chunk.size; event++) {
                Object object = chunk.objects[event];
                event(chunk.kinds[event], chunk.sites[event], object == null ? chunk.numbers[event] : number(object));
            }
            objects.add(0, Message.OBJECTS.name());
            wire.send(objects.toArray(new String[0]));
            wire.send(Message.EVENTS.name(), events.toString());
            objects.clear();
            events.setLength(0);
        }
        wire.send(Message.TRACED.name(), String.valueOf(log.isCut), String.valueOf(seen(failure)));
    }

    /** A framework may wrap what the test threw. Only the JDK's own exceptions are asked for their cause. */
    private int seen(Throwable failure) {
        Throwable thrown = failure;
        for (int depth = 0; thrown != null && depth < 4; depth++) {
            if (numbers.containsKey(thrown)) {
                return numbers.get(thrown);
            }
            thrown = thrown.getClass().getClassLoader() == null ? thrown.getCause() : null;
        }
        return 0;
    }

    private void event(int kind, int site, long number) {
        put((long) site << 3 | kind);
        put(number << 1 ^ number >> 63);
    }

    /** Five bits to a character, lowest first. The last is from '0' to 'O', and the others from '^' to '}'. */
    private void put(long number) {
        long rest = number;
        for (; rest >>> 5 != 0; rest >>>= 5) {
            events.append((char) ('^' + (rest & 31)));
        }
        events.append((char) ('0' + rest));
    }

    private int number(Object object) {
        Integer number = numbers.get(object);
        if (number == null) {
            number = numbers.size() + 1;
            numbers.put(object, number);
            objects.add(
                    (object instanceof Enum ? ((Enum<?>) object).getDeclaringClass() : object.getClass()).getName());
            objects.add(content(object));
            objects.add(Integer.toString(hash(object)));
        }
        return number;
    }

    /** What cannot have changed since the event: {@code [} and an array's length, or {@code =} and a value, or nothing. */
    private String content(Object object) {
        if (object.getClass().isArray()) {
            return "[" + Array.getLength(object);
        }
        String text = text(object);
        if (text == null || text.length() > 40 && textSent > MOST_TEXT) {
            return "";
        }
        textSent += Math.min(text.length(), LONGEST_TEXT);
        return "=" + (text.length() > LONGEST_TEXT ? text.substring(0, LONGEST_TEXT) : text);
    }

    /** As {@code fdg.calls.watch.RecordingTrack} takes it of an argument. */
    private static int hash(Object object) {
        return isStringOrBox(object) ? object.hashCode() : object instanceof Enum ? ((Enum<?>) object).ordinal() : 0;
    }

    private static boolean isStringOrBox(Object object) {
        return object instanceof String
                || object instanceof Boolean
                || object instanceof Character
                || object instanceof Number && object.getClass().getName().startsWith("java.lang.");
    }

    private static String text(Object object) {
        Class<?> type = object.getClass();
        if (object instanceof Enum) {
            return ((Enum<?>) object).name();
        }
        if (object instanceof Class) {
            return ((Class<?>) object).getName() + ".class";
        }
        boolean isPlain = isStringOrBox(object)
                || type == BigInteger.class && ((BigInteger) object).bitLength() < MOST_BITS
                || type == BigDecimal.class && ((BigDecimal) object).precision() < MOST_BITS
                || type.getName().startsWith("java.time.Local")
                || type == Instant.class
                || type == Duration.class;
        return isPlain ? object.toString() : null;
    }
}
