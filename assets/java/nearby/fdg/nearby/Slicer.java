package fdg.nearby;

import fdg.nearby.Event.Thing;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** Cuts from a trace the steps that lead to one event, as far as a plain test can write them. */
final class Slicer {
    private static final int DEEPEST = 200;
    private static final int MOST_SOURCES_TRIED = 8;

    private final Trace trace;
    private final Event target;
    private final Access access;
    private final int mostSteps;
    /** By the index of its event. */
    private final TreeMap<Integer, Step> steps = new TreeMap<>();

    private final List<Event> taken = new ArrayList<>();
    /** How each thing is had: an event, or null where there is no way. */
    private final Map<Thing, Event> makers = new HashMap<>();

    /** How many constants no event was seen to read. They are numbered below every event. */
    private int constants;

    private int depth;

    Slicer(Trace trace, Event target, Access access, int mostSteps) {
        this.trace = trace;
        this.target = target;
        this.access = access;
        this.mostSteps = mostSteps;
    }

    /** The target and the making of its inputs; null if a test cannot write them. */
    Variant makings() {
        if (!isWritable(target)) {
            return null;
        }
        take(target);
        return variant();
    }

    /** After {@link #makings}: adds the earlier calls on the objects so far, and on those that they bring in. */
    Variant withHistory() {
        Set<Thing> followed = new HashSet<>();
        for (int next = 0; next < taken.size() && steps.size() < mostSteps; next++) {
            List<Thing> things = taken.get(next).things();
            things.add(trace.thingOf(taken.get(next).result));
            for (Thing thing : things) {
                if (thing != null && !(thing.value instanceof String) && followed.add(thing)) {
                    thing.uses.stream()
                            .filter(use -> !trace.deep || use.inputs.get(0) == thing)
                            .forEach(this::offer);
                }
            }
        }
        return variant();
    }

    /** After {@link #makings}: adds the static calls from {@code first} on that the test made for their effect. */
    Slicer withStaticEffects(int first) {
        for (Event event : trace.events.subList(Math.min(first, target.index), target.index)) {
            if (event.op != null
                    && event.byTest
                    && event.forEffect
                    && !event.op.hasReceiver()
                    && event.op.kind != Op.Kind.NEW
                    && (event.op.origin() != Origin.JDK || event.op.isJvmSetting())) {
                offer(event);
            }
        }
        return this;
    }

    /** After {@link #makings}: adds every call on the program from {@code first} on. */
    Variant withEverything(int first) {
        trace.events.subList(Math.min(first, target.index), target.index).stream()
                .filter(Event::runsProgram)
                .forEach(this::offer);
        return withHistory();
    }

    private Variant variant() {
        return new Variant(new ArrayList<>(steps.values()));
    }

    private void offer(Event event) {
        boolean repeats = trace.deep && taken.stream().anyMatch(event::isWithin);
        if (event.end <= target.index && !event.failed && !repeats && steps.size() < mostSteps && isWritable(event)) {
            take(event);
        }
    }

    private void take(Event event) {
        if (steps.containsKey(event.index)) {
            return;
        }
        List<Object> inputs = new ArrayList<>();
        for (Object input : event.inputs) {
            Event maker = input instanceof Thing ? makerOf((Thing) input) : null;
            if (maker != null) {
                take(maker);
                inputs.add(new Step.Ref(maker.index));
            } else {
                inputs.add(input instanceof Thing ? ((Thing) input).value : input);
            }
        }
        steps.put(
                event.index,
                new Step(
                        event.index,
                        event.op,
                        inputs,
                        event.byTest && event.forEffect ? Step.Role.EFFECT : Step.Role.VALUE));
        taken.add(event);
    }

    private boolean isWritable(Event event) {
        if (event.op == null || event.check || !access.allows(event.op) || !isSafe(event.op) || isTestsOwn(event)) {
            return false;
        }
        for (Object input : event.inputs) {
            if (!(input instanceof Thing)) {
                if (!access.allowsLiteral(input)) {
                    return false;
                }
            } else if (!(((Thing) input).value instanceof String)) {
                Event maker = makerOf((Thing) input);
                if (maker == null || maker.end > event.index) {
                    return false;
                }
            }
        }
        return true;
    }

    private static boolean isSafe(Op op) {
        return op.hazard() == Hazard.NONE || op.hazard() == Hazard.NEW_CALENDAR || op.hazard() == Hazard.CHANCE;
    }

    /** A test's helpers are seen through. Only its plain data classes are used as they are. */
    private static boolean isTestsOwn(Event event) {
        if (event.op.origin() != Origin.TEST) {
            return false;
        }
        return event.op.kind != Op.Kind.NEW
                && (!event.op.hasReceiver() || event.op.kind == Op.Kind.CALL && !event.forEffect);
    }

    /** The outermost way is the likeliest to be public and short. */
    private Event makerOf(Thing thing) {
        if (makers.containsKey(thing) || depth >= DEEPEST) {
            return makers.get(thing);
        }
        makers.put(thing, null);
        depth++;
        List<Event> sources =
                new ArrayList<>(thing.sources.subList(0, Math.min(MOST_SOURCES_TRIED, thing.sources.size())));
        sources.removeIf(source ->
                source.failed || source.end > target.index || source.things().contains(thing));
        if (trace.deep && !sources.isEmpty()) {
            Event first = sources.get(0);
            sources.sort(Comparator.comparingInt(source -> first.isWithin(source) ? source.index : Integer.MAX_VALUE));
        }
        Event maker = sources.stream().filter(this::isWritable).findFirst().orElseGet(() -> constant(thing));
        depth--;
        makers.put(thing, maker);
        return maker;
    }

    /** A static final field of the object's own class, or the target's, that holds it; or null. */
    private Event constant(Thing thing) {
        List<Field> fields = Members.fields(thing.value.getClass());
        fields.addAll(Members.fields(target.op.owner));
        for (Field field : fields) {
            Op read = Op.using(field.getDeclaringClass(), field);
            if (!read.hasReceiver()
                    && Modifier.isFinal(field.getModifiers())
                    && access.allows(read)
                    && holds(read, thing.value)) {
                Event event = new Event();
                event.op = read;
                event.index = - ++constants;
                event.end = 0;
                return event;
            }
        }
        return null;
    }

    private static boolean holds(Op read, Object value) {
        try {
            return read.resultType().isInstance(value) && read.apply(new Object[0]) == value;
        } catch (ReflectiveOperationException | RuntimeException | LinkageError unreadable) {
            return false;
        }
    }
}
