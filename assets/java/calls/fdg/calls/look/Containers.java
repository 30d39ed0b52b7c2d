package fdg.calls.look;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.Collection;
import java.util.Iterator;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;

/** Goes through arrays, and the JDK's collections and maps, with the JDK's code alone. */
final class Containers {
    private static final int DEEPEST_WRAPPER = 4;

    private Containers() {}

    /** Of a subclass, only if it keeps its elements in what it inherits. A view of a lazy entity's is no such thing. */
    static boolean canRead(Object value) {
        Class<?> base = JdkValues.base(value.getClass());
        boolean holdsElements = (Collection.class.isAssignableFrom(base) || Map.class.isAssignableFrom(base))
                && !Modifier.isAbstract(base.getModifiers());
        return holdsElements && wrapsOnlyTheJdks(value, DEEPEST_WRAPPER);
    }

    private static boolean wrapsOnlyTheJdks(Object value, int depth) {
        // The ends of a range are found with the program's comparator.
        boolean isRange = (value instanceof SortedMap || value instanceof SortedSet)
                && value.getClass().getName().matches("java\\..*Sub.*");
        if (depth == 0 || isRange) {
            return false;
        }
        for (Class<?> part = JdkValues.base(value.getClass()); part != null; part = part.getSuperclass()) {
            for (Field field : Fields.declaredBy(part)) {
                Object inner = Fields.isStatic(field) || !isWrapped(field) ? null : Fields.get(field, value);
                if (inner != null
                        && inner != value
                        && !(runsOnlyTheJdks(inner) && wrapsOnlyTheJdks(inner, depth - 1))) {
                    return false;
                }
            }
        }
        return true;
    }

    /** A map keeps its own views in fields that are not final; what it wraps, in one that is. */
    private static boolean isWrapped(Field field) {
        boolean isContainer =
                Collection.class.isAssignableFrom(field.getType()) || Map.class.isAssignableFrom(field.getType());
        return isContainer
                && (Modifier.isFinal(field.getModifiers()) || field.getName().equals("m"));
    }

    private static boolean runsOnlyTheJdks(Object wrapped) {
        Class<?> part = wrapped.getClass();
        for (; !JdkValues.isJdk(part); part = part.getSuperclass()) {
            if (Arrays.stream(part.getDeclaredMethods())
                    .anyMatch(it -> it.getName().matches("size|get|iterator|listIterator|entrySet|keySet"))) {
                return false;
            }
        }
        return !Mocks.isMock(wrapped)
                && (part == wrapped.getClass() || part != Object.class && !Modifier.isAbstract(part.getModifiers()));
    }

    static int size(Object container) {
        if (container instanceof Object[]) {
            return ((Object[]) container).length;
        }
        if (!JdkValues.isJdk(container.getClass())) {
            return Inherited.get(container, "size", Integer.class);
        }
        return container instanceof Map ? ((Map<?, ?>) container).size() : ((Collection<?>) container).size();
    }

    /** A map's are its entries. */
    static Iterator<?> elements(Object container) {
        if (container instanceof Object[]) {
            return Arrays.asList((Object[]) container).iterator();
        }
        if (!JdkValues.isJdk(container.getClass())) {
            return container instanceof Map
                    ? Inherited.get(container, "entrySet", Set.class).iterator()
                    : Inherited.get(container, "iterator", Iterator.class);
        }
        return (container instanceof Map
                        ? SteadyOrder.entries((Map<?, ?>) container)
                        : SteadyOrder.elements((Collection<?>) container))
                .iterator();
    }
}
