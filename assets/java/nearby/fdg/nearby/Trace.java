package fdg.nearby;

import fdg.nearby.Event.Thing;
import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;

/** The events of a run in the order that they began, and how objects passed among them. */
final class Trace {
    private static final int MOST_EVENTS = 200_000;
    private static final int LONGEST_ARRAY = 1024;
    private static final int DEEPEST_COPY = 3;

    /** It holds the suspects' own calls too, and takes values as they are rather than as they were made. */
    final boolean deep;

    final List<Event> events = new ArrayList<>();

    private final ClassLoader loader;
    private final Map<Object, Thing> things = new IdentityHashMap<>();
    private int limit = MOST_EVENTS;
    private int nesting;

    Trace(ClassLoader loader, boolean deep) {
        this.loader = loader;
        this.deep = deep;
    }

    /** Makes room for another test, which may use what this one's static initialiser made. */
    int nextTest() {
        limit = events.size() + MOST_EVENTS;
        return events.size();
    }

    boolean isFull() {
        return events.size() >= limit;
    }

    /** Null for a value that no event gave or took. */
    Thing thingOf(Object value) {
        return things.get(value);
    }

    /** At a site, or else as a step of a replay. Null once the trace is full. */
    Event begin(Site site, Step step, Object[] inputs) {
        if (isFull()) {
            return null;
        }
        Event event = new Event();
        event.site = site;
        event.byTest = site == null || site.inTest;
        event.forEffect = site == null ? step.role == Step.Role.EFFECT : site.forEffect;
        event.op = site == null ? step.op : site.op(loader);
        event.ran = event.op == null ? null : event.op.on(inputs.length > 0 ? inputs[0] : null);
        for (Object input : inputs) {
            event.inputs.add(input(input, !deep || event.runsProgram()));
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
        for (Thing thing : event.things()) {
            remember(thing);
        }
        Object given = event.thrown != null ? event.thrown : result;
        // A constant's text may come back from the program, and the test's own use of it has nothing to do with that.
        boolean madeText =
                given instanceof String && !deep && event.telling && new String((String) given).intern() != given;
        if (madeText || !Literals.is(given)) {
            Thing thing = things.computeIfAbsent(given, Thing::new);
            thing.sources.add(event);
            thing.touched |= event.telling;
            remember(thing);
        }
    }

    /** Adds an event that never happened, but that makes or fills {@code value} as it is now. */
    Thing pretend(Op op, Object value, Object... inputs) {
        Event event = new Event();
        event.op = op;
        event.ran = op;
        for (Object input : inputs) {
            event.inputs.add(input instanceof Thing ? input : input(input, true));
        }
        add(event);
        event.end = events.size();
        Thing thing = new Thing(value);
        thing.sources.add(event);
        return thing;
    }

    private void add(Event event) {
        event.index = events.size();
        events.add(event);
        event.things().forEach(thing -> thing.uses.add(event));
    }

    private void classify(Event event) {
        List<Thing> taken = event.things();
        Thing receiver = event.op.hasReceiver() && event.inputs.get(0) instanceof Thing ? taken.get(0) : null;
        Origin origin = event.ran.origin();
        event.check = origin == Origin.LIBRARY
                && (Loader.isRunner(event.op.owner.getName())
                        || event.op.name().matches("(assert|verify|fail).*")
                        || receiver != null && receiver.isCheck());
        if (origin == Origin.PROGRAM) {
            event.telling = true;
            taken.forEach(this::touch);
        } else if (event.op.isJvmSetting()) {
            // Such as a stream that takes the place of System.out.
            taken.forEach(this::touch);
        } else if (!event.check && (origin != Origin.TEST || event.op.kind == Op.Kind.GET)) {
            event.telling = event.op.hasReceiver()
                    ? receiver != null && receiver.touched
                    : taken.stream().anyMatch(thing -> thing.touched);
        }
    }

    /** The program also reaches what the object was made from, such as the buffer behind a writer. */
    private void touch(Thing thing) {
        if (!thing.touched) {
            thing.touched = true;
            if (!thing.sources.isEmpty()) {
                thing.sources.get(0).things().forEach(this::touch);
            }
        }
    }

    private Object input(Object value, boolean worthCopying) {
        Thing known = things.get(value);
        if (Literals.is(value)) {
            return known != null && value instanceof String ? known : value;
        }
        boolean made = known != null && known.sources.stream().limit(4).anyMatch(Trace::isRepeatable);
        boolean current = made && !deep && (!value.getClass().isArray() || isUnchanged(known));
        if (current || !worthCopying) {
            return things.computeIfAbsent(value, Thing::new);
        }
        Thing copy = copy(value);
        if (copy == null) {
            return things.computeIfAbsent(value, Thing::new);
        }
        remember(copy);
        if (!deep) {
            things.put(value, copy);
        }
        return copy;
    }

    private static boolean isRepeatable(Event source) {
        return source.op != null && (source.op.origin() != Origin.TEST || source.op.kind == Op.Kind.NEW);
    }

    private Thing copy(Object value) {
        // A collection may hold itself.
        if (nesting >= DEEPEST_COPY) {
            return null;
        }
        nesting++;
        try {
            if (!value.getClass().isArray()) {
                return Copies.of(value, this);
            }
            return Array.getLength(value) > LONGEST_ARRAY
                    ? null
                    : pretend(
                            Op.of(Op.Kind.ARRAY, value.getClass(), null),
                            value,
                            Literals.elements(value).toArray());
        } finally {
            nesting--;
        }
    }

    private void remember(Thing thing) {
        if (!deep && thing.value.getClass().isArray() && Array.getLength(thing.value) <= LONGEST_ARRAY) {
            thing.elements = Literals.elements(thing.value);
        }
    }

    /** The test's own stores into an array are not reported. */
    private static boolean isUnchanged(Thing array) {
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
