package fdg.nearby;

import java.util.ArrayList;
import java.util.List;

/** One operation that a recorded run carried out. */
final class Event {
    /** An object that the run used, known by its identity. */
    static final class Thing {
        final Object value;
        /** The events that gave it, in the order that they ended. */
        final List<Event> sources = new ArrayList<>();
        /** The events that took it. */
        final List<Event> uses = new ArrayList<>();
        /** The program made it or was handed it, so that it can show what the program did. */
        boolean touched;
        /** An array's elements, as its last event left them. */
        List<Object> elements;

        Thing(Object value) {
            this.value = value;
        }

        /** A matcher, or a fluent assertion under way. */
        boolean isCheck() {
            return !sources.isEmpty() && sources.get(0).check;
        }
    }

    int index;
    /** How many events had begun when this one ended. */
    int end = Integer.MAX_VALUE;
    /** Null for a step of a replay, and for one that stands in for how a value was made. */
    Site site;
    /** A test or a replay did it, and not a suspect. */
    boolean byTest;
    /** Nothing looked at its result. */
    boolean forEffect;
    /** As it was written. Null where it cannot be repeated. */
    Op op;
    /** The method that ran, which may override {@link #op}. */
    Op ran;
    /** Each a literal or a {@link Thing}. */
    final List<Object> inputs = new ArrayList<>();
    /** It checks its inputs, as an assertion does. */
    boolean check;
    /** Its result can show what the program did. */
    boolean telling;

    Object result;
    Throwable thrown;
    /** It ended by throwing, though what it threw may be unknown. */
    boolean failed;

    long work;

    List<Thing> things() {
        List<Thing> things = new ArrayList<>();
        for (Object input : inputs) {
            if (input instanceof Thing) {
                things.add((Thing) input);
            }
        }
        return things;
    }

    boolean runsProgram() {
        return ran != null && ran.origin() == Origin.PROGRAM;
    }

    boolean isWithin(Event other) {
        return other.index < index && index < other.end;
    }
}
