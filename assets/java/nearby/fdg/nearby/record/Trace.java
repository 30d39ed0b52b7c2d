package fdg.nearby.record;

import fdg.nearby.record.Event.TrackedObject;
import fdg.nearby.reflect.Operation;
import fdg.nearby.reflect.Origin;
import fdg.nearby.variant.Literals;
import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;

/** The events of a run in the order that they began, and how objects passed among them. */
public final class Trace {
    private static final int MOST_EVENTS = 200_000;
    private static final int LONGEST_ARRAY = 1024;
    private static final int DEEPEST_COPY = 3;

    public final List<Event> events = new ArrayList<>();

    private final ClassLoader loader;
    private final Map<Object, TrackedObject> objects = new IdentityHashMap<>();
    private int limit = MOST_EVENTS;
    private int nesting;

    public Trace(ClassLoader loader) {
        this.loader = loader;
    }

    /** Makes room for another test, which may use what this one's static initialiser made. */
    public int nextTest() {
        limit = events.size() + MOST_EVENTS;
        return events.size();
    }

    public boolean isFull() {
        return events.size() >= limit;
    }

    /** Null for a value that no event gave or took. */
    public TrackedObject trackedOf(Object value) {
        return objects.get(value);
    }

    /** Null once the trace is full. */
    Event begin(Site site, Object[] inputs) {
        if (isFull()) {
            return null;
        }
        Event event = new Event();
        event.site = site;
        event.forEffect = site.forEffect;
        event.op = site.op(loader);
        event.ran = event.op == null ? null : event.op.on(inputs.length > 0 ? inputs[0] : null);
        for (Object input : inputs) {
            event.inputs.add(input(input));
        }
        add(event);
        if (event.op != null) {
            classify(event);
        }
        return event;
    }

    void end(Event event, Object result) {
        event.end = events.size();
        event.result = result;
        for (TrackedObject object : event.objects()) {
            remember(object);
        }
        Object given = event.thrown != null ? event.thrown : result;
        // A constant's text may come back from the program, and the test's own use of it has nothing to do with that.
        boolean madeText =
                given instanceof String && event.showsProgram && new String((String) given).intern() != given;
        if (madeText || !Literals.is(given)) {
            TrackedObject object = objects.computeIfAbsent(given, TrackedObject::new);
            object.sources.add(event);
            object.seenByProgram |= event.showsProgram;
            remember(object);
        }
    }

    /** Adds an event that never happened, but that makes or fills {@code value} as it is now. */
    TrackedObject pretend(Operation op, Object value, Object... inputs) {
        Event event = new Event();
        event.op = op;
        event.ran = op;
        for (Object input : inputs) {
            event.inputs.add(input instanceof TrackedObject ? input : input(input));
        }
        add(event);
        event.end = events.size();
        TrackedObject object = new TrackedObject(value);
        object.sources.add(event);
        return object;
    }

    private void add(Event event) {
        event.index = events.size();
        events.add(event);
        event.objects().forEach(object -> object.uses.add(event));
    }

    private void classify(Event event) {
        List<TrackedObject> taken = event.objects();
        TrackedObject receiver =
                event.op.hasReceiver() && event.inputs.get(0) instanceof TrackedObject ? taken.get(0) : null;
        Origin origin = event.ran.origin();
        event.isAssertion = origin == Origin.LIBRARY
                && (Origin.isRunner(event.op.owner.getName())
                        || event.op.name().matches("(assert|verify|fail).*")
                        || receiver != null && receiver.isAssertion());
        if (origin == Origin.PROGRAM) {
            event.showsProgram = true;
            taken.forEach(this::markSeenByProgram);
        } else if (event.op.isJvmSetting()) {
            // Such as a stream that takes the place of System.out.
            taken.forEach(this::markSeenByProgram);
        } else if (!event.isAssertion && (origin != Origin.TEST || event.op.kind == Operation.Kind.GET)) {
            event.showsProgram = event.op.hasReceiver()
                    ? receiver != null && receiver.seenByProgram
                    : taken.stream().anyMatch(object -> object.seenByProgram);
        }
    }

    /** The program also reaches what the object was made from, such as the buffer behind a writer. */
    private void markSeenByProgram(TrackedObject object) {
        if (!object.seenByProgram) {
            object.seenByProgram = true;
            if (!object.sources.isEmpty()) {
                object.sources.get(0).objects().forEach(this::markSeenByProgram);
            }
        }
    }

    private Object input(Object value) {
        TrackedObject known = objects.get(value);
        if (Literals.is(value)) {
            return known != null && value instanceof String ? known : value;
        }
        boolean made = known != null && known.sources.stream().limit(4).anyMatch(Trace::isRepeatable);
        boolean current = made && (!value.getClass().isArray() || isUnchanged(known));
        if (current) {
            return objects.computeIfAbsent(value, TrackedObject::new);
        }
        TrackedObject copy = copy(value);
        if (copy == null) {
            return objects.computeIfAbsent(value, TrackedObject::new);
        }
        remember(copy);
        objects.put(value, copy);
        return copy;
    }

    private static boolean isRepeatable(Event source) {
        return source.op != null && (source.op.origin() != Origin.TEST || source.op.kind == Operation.Kind.NEW);
    }

    private TrackedObject copy(Object value) {
        // A collection may hold itself.
        if (nesting >= DEEPEST_COPY) {
            return null;
        }
        nesting++;
        try {
            if (!value.getClass().isArray()) {
                return JdkCopies.of(value, this);
            }
            return Array.getLength(value) > LONGEST_ARRAY
                    ? null
                    : pretend(
                            Operation.of(Operation.Kind.ARRAY, value.getClass(), null),
                            value,
                            Literals.elements(value).toArray());
        } finally {
            nesting--;
        }
    }

    private void remember(TrackedObject object) {
        if (object.value.getClass().isArray() && Array.getLength(object.value) <= LONGEST_ARRAY) {
            object.elements = Literals.elements(object.value);
        }
    }

    /** The test's own stores into an array are not reported. */
    private static boolean isUnchanged(TrackedObject array) {
        if (array.elements == null) {
            return true;
        }
        List<Object> now = Literals.elements(array.value);
        for (int index = 0; index < now.size(); index++) {
            Object before = array.elements.get(index);
            if (before != now.get(index) && !(before != null && Literals.is(before) && before.equals(now.get(index)))) {
                return false;
            }
        }
        return true;
    }
}
