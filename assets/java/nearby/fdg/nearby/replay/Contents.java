package fdg.nearby.replay;

import fdg.nearby.reflect.Members;
import fdg.nearby.reflect.Origin;
import fdg.nearby.variant.Literals;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Date;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** What an object holds, as text, to tell whether two replays made the same. Nobody is shown it. */
final class Contents {
    /** The nearest values count, and the rest of a large graph does not. */
    private static final int MOST_VALUES = 200;

    private Contents() {}

    /** Empty where the object cannot be read. */
    static String of(Object root) {
        StringBuilder text = new StringBuilder();
        Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
        Deque<Optional<Object>> waiting = new ArrayDeque<>();
        waiting.add(Optional.of(root));
        try {
            for (int count = 0; count < MOST_VALUES && !waiting.isEmpty(); count++) {
                Object value = waiting.remove().orElse(null);
                if (Literals.is(value) || isJdkValue(value)) {
                    text.append(value instanceof Enum ? ((Enum<?>) value).name() : value);
                } else if (seen.add(value)) {
                    List<?> parts = partsOf(value);
                    text.append(value.getClass().getName()).append(parts.size());
                    parts.stream().limit(MOST_VALUES).forEach(part -> waiting.add(Optional.ofNullable(part)));
                }
                text.append(';');
            }
        } catch (ReflectiveOperationException | RuntimeException | LinkageError unreadable) {
            return "";
        }
        return text.toString();
    }

    private static boolean isJdkValue(Object value) {
        return Origin.of(value.getClass()) == Origin.JDK
                && (value instanceof Number
                        || value instanceof CharSequence
                        || value instanceof Date
                        || value.getClass().getName().startsWith("java.time."));
    }

    /** The JDK's fields are closed to reflection, so its containers are read through their interfaces. */
    private static List<?> partsOf(Object value) throws IllegalAccessException {
        if (value.getClass().isArray()) {
            return Literals.elements(value);
        } else if (Origin.of(value.getClass()) != Origin.JDK) {
            return fieldsOf(value);
        } else if (value instanceof Collection) {
            return ((Collection<?>) value).stream().limit(MOST_VALUES).collect(Collectors.toList());
        } else if (value instanceof Map) {
            return Arrays.asList(((Map<?, ?>) value).keySet(), ((Map<?, ?>) value).values());
        }
        return value instanceof Optional
                ? Collections.singletonList(((Optional<?>) value).orElse(null))
                : Collections.emptyList();
    }

    private static List<Object> fieldsOf(Object value) throws IllegalAccessException {
        List<Object> values = new ArrayList<>();
        for (Field field : Members.fields(value.getClass())) {
            if (!Modifier.isStatic(field.getModifiers()) && Origin.of(field.getDeclaringClass()) != Origin.JDK) {
                field.setAccessible(true);
                values.add(field.get(value));
            }
        }
        return values;
    }
}
