package fdg.nearby.record;

import fdg.nearby.reflect.Operation;
import fdg.nearby.reflect.Origin;
import java.util.ArrayList;
import java.util.List;

/** One operation that a recorded run carried out. */
public final class Event {
    /** An object that the run used, known by its identity. */
    public static final class TrackedObject {
        public final Object value;
        /** The events that gave it, in the order that they ended. */
        public final List<Event> sources = new ArrayList<>();
        /** The events that took it. */
        public final List<Event> uses = new ArrayList<>();
        /** The program made it or was handed it, so that it can show what the program did. */
        boolean seenByProgram;
        /** An array's elements, as its last event left them. */
        List<Object> elements;

        TrackedObject(Object value) {
            this.value = value;
        }

        /** A matcher, or a fluent assertion under way. */
        public boolean isAssertion() {
            return !sources.isEmpty() && sources.get(0).isAssertion;
        }
    }

    public int index;
    /** How many events had begun when this one ended. */
    public int end = Integer.MAX_VALUE;
    /** Null for an event that only stands in for how a value was made. */
    public Site site;
    /** Nothing looked at the result. */
    public boolean forEffect;
    /** As it was written. Null where it cannot be repeated. */
    public Operation op;
    /** The method that ran, which may override {@link #op}. */
    public Operation ran;
    /** Each a literal or a {@link TrackedObject}. */
    public final List<Object> inputs = new ArrayList<>();
    /** An assertion, or a part of one such as a matcher. */
    public boolean isAssertion;
    /** It ran the program, or read an object that the program has had. */
    public boolean showsProgram;

    public Object result;
    public Throwable thrown;
    /** It ended by throwing, though what it threw may be unknown. */
    public boolean failed;

    public long work;

    public List<TrackedObject> objects() {
        List<TrackedObject> objects = new ArrayList<>();
        for (Object input : inputs) {
            if (input instanceof TrackedObject) {
                objects.add((TrackedObject) input);
            }
        }
        return objects;
    }

    public boolean runsProgram() {
        return ran != null && ran.origin() == Origin.PROGRAM;
    }

    public boolean isWithin(Event other) {
        return other.index < index && index < other.end;
    }
}
