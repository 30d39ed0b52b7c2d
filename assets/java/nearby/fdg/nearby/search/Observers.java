package fdg.nearby.search;

import fdg.nearby.reflect.Access;
import fdg.nearby.reflect.Hazard;
import fdg.nearby.reflect.Members;
import fdg.nearby.reflect.Operation;
import fdg.nearby.reflect.Origin;
import fdg.nearby.replay.Replay;
import fdg.nearby.variant.Literals;
import fdg.nearby.variant.Step;
import fdg.nearby.variant.Variant;
import java.io.ByteArrayOutputStream;
import java.io.Writer;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Calendar;
import java.util.Collection;
import java.util.Collections;
import java.util.Date;
import java.util.List;
import java.util.Map;

/** Ways to turn an object that a call returned or changed into a value that one assertion can state. */
final class Observers {
    private static final List<Class<?>> SHOWN_AS_TEXT =
            Arrays.asList(CharSequence.class, Collection.class, Map.class, Number.class);
    private static final Operation TO_STRING = Operation.jdk(Object.class, "toString");

    private Observers() {}

    /** Each is the variant with more steps at its end; those likeliest to show the result come first. */
    static List<Variant> of(Variant variant, Replay run, Access access) {
        List<Variant> ways = new ArrayList<>();
        Step judged = variant.judged();
        if (!Replay.isAssertable(run.results.get(judged.id))) {
            addWays(ways, variant, judged.id, run.results.get(judged.id), access);
        }
        for (Step step : variant.steps) {
            Object result = run.results.get(step.id);
            if (step != judged && isBuffer(result) && feeds(variant, step, judged)) {
                addWays(ways, variant, step.id, result, access);
            }
        }
        for (int id : judged.needs()) {
            Object input = run.results.get(id);
            Step maker = variant.step(id);
            if (input == null || Literals.is(input) || isBuffer(input)) {
                continue;
            }
            boolean isArray = input.getClass().isArray();
            if (isArray ? isFilled(maker, input) : judged.op.resultType() == void.class) {
                addWays(ways, variant, id, input, access);
            }
        }
        return ways;
    }

    private static boolean isBuffer(Object value) {
        return value instanceof StringBuilder
                || value instanceof StringBuffer
                || (value instanceof Writer || value instanceof ByteArrayOutputStream) && hasOwnText(value);
    }

    private static boolean feeds(Variant variant, Step source, Step user) {
        return user.needs().stream().anyMatch(id -> id == source.id || feeds(variant, source, variant.step(id)));
    }

    private static boolean isFilled(Step maker, Object array) {
        return maker.op.kind == Operation.Kind.ARRAY
                && maker.needs().isEmpty()
                && !maker.inputs.equals(Literals.elements(array));
    }

    private static void addWays(List<Variant> ways, Variant variant, int id, Object value, Access access) {
        Class<?> type = value.getClass();
        if (Replay.isAssertable(value)) {
            ways.add(variant.observing(Operation.of(Operation.Kind.LOOK, type, null), id));
        } else if (value instanceof Object[]) {
            ways.add(variant.observing(Operation.jdk(Arrays.class, "deepToString", Object[].class), id));
        } else if (type.isArray()) {
            ways.add(variant.observing(Operation.jdk(Arrays.class, "toString", type), id));
        } else if (value instanceof Date) {
            // Its text depends on the time zone.
            ways.add(variant.observing(Operation.jdk(Date.class, "getTime"), id));
        } else if (value instanceof Calendar) {
            ways.add(variant.observing(Operation.jdk(Calendar.class, "getTimeInMillis"), id));
        } else if (value instanceof ByteArrayOutputStream) {
            ways.add(variant.observing(Operation.jdk(ByteArrayOutputStream.class, "toByteArray"), id));
        } else {
            if (hasOwnText(value)) {
                ways.add(variant.observing(TO_STRING, id));
            }
            for (Operation getter : getters(value, access)) {
                Variant way = variant.observing(getter, id);
                ways.add(Literals.isType(getter.resultType()) ? way : way.observing(TO_STRING, way.last().id));
            }
        }
    }

    private static boolean hasOwnText(Object value) {
        return TO_STRING.on(value).owner != Object.class;
    }

    private static List<Operation> getters(Object value, Access access) {
        if (isBuffer(value)) {
            return Collections.emptyList();
        } else if (value instanceof Collection || value instanceof Map) {
            return Collections.singletonList(
                    Operation.jdk(value instanceof Map ? Map.class : Collection.class, "size"));
        }
        Class<?> type = access.nearest(value.getClass());
        List<Operation> getters = new ArrayList<>();
        for (Method method : Members.methods(type)) {
            boolean reads = Origin.of(method.getDeclaringClass()) != Origin.JDK
                    || method.getName().matches("(get|is)[A-Z].*");
            if (reads && method.getParameterCount() == 0 && !method.getName().matches("hashCode|toString|getClass")) {
                getters.add(Operation.using(type, method));
            }
        }
        for (Field field : Members.fields(type)) {
            getters.add(Operation.using(type, field));
        }
        getters.removeIf(getter -> !getter.hasReceiver()
                || !access.allows(getter)
                || getter.hazard() != Hazard.NONE
                || !Literals.isType(getter.resultType())
                        && SHOWN_AS_TEXT.stream().noneMatch(shown -> shown.isAssignableFrom(getter.resultType())));
        return getters;
    }
}
