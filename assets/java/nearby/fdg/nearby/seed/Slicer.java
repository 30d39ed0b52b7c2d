package fdg.nearby.seed;

import fdg.nearby.record.Event;
import fdg.nearby.record.Event.TrackedObject;
import fdg.nearby.record.Trace;
import fdg.nearby.reflect.Access;
import fdg.nearby.reflect.Hazard;
import fdg.nearby.reflect.Members;
import fdg.nearby.reflect.Operation;
import fdg.nearby.reflect.Origin;
import fdg.nearby.variant.Step;
import fdg.nearby.variant.Variant;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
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
    /** By object: the event that makes it, or null where there is no way. */
    private final Map<TrackedObject, Event> makers = new HashMap<>();

    /** How many constants no event was seen to read. They are numbered below every event. */
    private int constants;

    private int depth;
    /** The first call of the program that belongs in the slice, but cannot be written. */
    private Event omitted;

    Slicer(Trace trace, Event target, Access access, int mostSteps) {
        this.trace = trace;
        this.target = target;
        this.access = access;
        this.mostSteps = mostSteps;
    }

    /** The target and the steps that make its inputs; null if a test cannot write them. */
    Variant withInputs() {
        if (!isWritable(target)) {
            return null;
        }
        take(target);
        return variant();
    }

    /** After {@link #withInputs}: adds the earlier calls on the objects so far, and on those that they bring in. */
    Variant withHistory() {
        Set<TrackedObject> followed = new HashSet<>();
        for (int next = 0; next < taken.size() && steps.size() < mostSteps; next++) {
            List<TrackedObject> objects = taken.get(next).objects();
            objects.add(trace.trackedOf(taken.get(next).result));
            for (TrackedObject object : objects) {
                if (object != null && !(object.value instanceof String) && followed.add(object)) {
                    object.uses.forEach(this::offer);
                }
            }
        }
        return variant();
    }

    /** After {@link #withInputs}: adds the static calls from {@code first} on that the test made for their effect. */
    Slicer withStaticEffects(int first) {
        for (Event event : trace.events.subList(Math.min(first, target.index), target.index)) {
            if (event.op != null
                    && event.forEffect
                    && !event.op.hasReceiver()
                    && event.op.kind != Operation.Kind.NEW
                    && (event.op.origin() != Origin.JDK || event.op.isJvmSetting())) {
                offer(event);
            }
        }
        return this;
    }

    /** After {@link #withInputs}: adds every call on the program from {@code first} on. */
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
        if (event.end > target.index || event.failed) {
            return;
        }
        if (steps.size() < mostSteps && isWritable(event)) {
            take(event);
        } else if (event.runsProgram() && omitted == null) {
            omitted = event;
        }
    }

    /** Whether an earlier call of the program on the slice's objects had to be left out. */
    boolean isIncomplete() {
        return omitted != null;
    }

    /** Why the slice is missing or incomplete, for the user. Null if it is neither. */
    String obstacle() {
        Event event = isWritable(target) ? omitted : target;
        return event == null ? null : obstacleTo(event, 0);
    }

    /** Follows an input that cannot be made back to the first call that could not be written. */
    private String obstacleTo(Event event, int hops) {
        for (TrackedObject input : event.objects()) {
            if (input.value instanceof String || makerOf(input) != null) {
                continue;
            }
            String kind = Obstacles.kindOf(input.value.getClass());
            if (kind == null && !input.sources.isEmpty() && hops < DEEPEST) {
                return obstacleTo(input.sources.get(0), hops + 1);
            }
            return kind != null ? kind : Obstacles.madeElsewhere(input.value.getClass());
        }
        return Obstacles.call(event.op);
    }

    private void take(Event event) {
        if (steps.containsKey(event.index)) {
            return;
        }
        List<Object> inputs = new ArrayList<>();
        for (Object input : event.inputs) {
            Event maker = input instanceof TrackedObject ? makerOf((TrackedObject) input) : null;
            if (maker != null) {
                take(maker);
                inputs.add(new Step.Ref(maker.index));
            } else {
                inputs.add(input instanceof TrackedObject ? ((TrackedObject) input).value : input);
            }
        }
        steps.put(
                event.index,
                new Step(
                        event.index,
                        event.op,
                        inputs,
                        event.forEffect || returnsItsReceiver(event) ? Step.Role.EFFECT : Step.Role.VALUE));
        taken.add(event);
    }

    /** As a builder's calls do. Later steps take the receiver itself, so nothing seems to use the result. */
    private static boolean returnsItsReceiver(Event event) {
        return event.op.hasReceiver()
                && event.inputs.get(0) instanceof TrackedObject
                && ((TrackedObject) event.inputs.get(0)).value == event.result;
    }

    private boolean isWritable(Event event) {
        if (event.op == null
                || event.isAssertion
                || !access.allows(event.op)
                || !isSafe(event.op)
                || isTestsOwn(event)) {
            return false;
        }
        for (Object input : event.inputs) {
            if (!(input instanceof TrackedObject)) {
                if (!access.allowsLiteral(input)) {
                    return false;
                }
            } else if (!(((TrackedObject) input).value instanceof String)) {
                Event maker = makerOf((TrackedObject) input);
                if (maker == null || maker.end > event.index) {
                    return false;
                }
            }
        }
        return true;
    }

    private static boolean isSafe(Operation op) {
        return op.hazard() == Hazard.NONE || op.hazard() == Hazard.NEW_CALENDAR || op.hazard() == Hazard.CHANCE;
    }

    /** A test's helpers are seen through. Only its plain data classes are used as they are. */
    private static boolean isTestsOwn(Event event) {
        if (event.op.origin() != Origin.TEST) {
            return false;
        }
        return event.op.kind != Operation.Kind.NEW
                && (!event.op.hasReceiver() || event.op.kind == Operation.Kind.CALL && !event.forEffect);
    }

    /** The outermost way is the likeliest to be public and short. */
    private Event makerOf(TrackedObject object) {
        if (makers.containsKey(object) || depth >= DEEPEST) {
            return makers.get(object);
        }
        makers.put(object, null);
        depth++;
        List<Event> sources =
                new ArrayList<>(object.sources.subList(0, Math.min(MOST_SOURCES_TRIED, object.sources.size())));
        sources.removeIf(source ->
                source.failed || source.end > target.index || source.objects().contains(object));
        Event maker = sources.stream().filter(this::isWritable).findFirst().orElseGet(() -> constant(object));
        depth--;
        makers.put(object, maker);
        return maker;
    }

    /** A static final field of the object's own class, or the target's, that holds it; or null. */
    private Event constant(TrackedObject object) {
        List<Field> fields = Members.fields(object.value.getClass());
        fields.addAll(Members.fields(target.op.owner));
        for (Field field : fields) {
            Operation read = Operation.using(field.getDeclaringClass(), field);
            if (!read.hasReceiver()
                    && Modifier.isFinal(field.getModifiers())
                    && access.allows(read)
                    && holds(read, object.value)) {
                Event event = new Event();
                event.op = read;
                event.index = - ++constants;
                event.end = 0;
                return event;
            }
        }
        return null;
    }

    private static boolean holds(Operation read, Object value) {
        try {
            return read.resultType().isInstance(value) && read.apply(new Object[0]) == value;
        } catch (ReflectiveOperationException | RuntimeException | LinkageError unreadable) {
            return false;
        }
    }
}
