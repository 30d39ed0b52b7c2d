package fdg.calls.look;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Pattern;

/** Sorts the sets and maps whose order differs from JVM to JVM, or a call would never look the same twice. */
final class SteadyOrder {
    private static final int MOST_SORTED = 1000;
    private static final Pattern SALTED =
            Pattern.compile("java\\.util\\.(ImmutableCollections\\$(Set|Map).*|IdentityHashMap.*)");
    private static final Pattern HASHED =
            Pattern.compile("java\\.util\\.(HashSet|Hashtable|(concurrent\\.Concurrent)?HashMap(\\$KeySet.*)?)");

    private SteadyOrder() {}

    static Collection<?> elements(Collection<?> all) {
        return all instanceof List ? all : steady(all.getClass(), all, element -> element);
    }

    static Collection<? extends Map.Entry<?, ?>> entries(Map<?, ?> map) {
        return steady(map.getClass(), map.entrySet(), Map.Entry::getKey);
    }

    private static <T> Collection<T> steady(Class<?> type, Collection<T> all, Function<T, Object> keyOf) {
        boolean isSalted = SALTED.matcher(type.getName()).matches();
        if (!isSalted && !HASHED.matcher(type.getName()).matches() || all.size() > MOST_SORTED) {
            return all;
        }
        List<T> sorted = new ArrayList<>();
        for (T each : all) {
            Object key = keyOf.apply(each);
            boolean hashesByIdentity = key instanceof Enum || key instanceof Class;
            if (!hashesByIdentity && !(isSalted && isPlain(key))) {
                return all;
            }
            sorted.add(each);
        }
        sorted.sort(Comparator.comparing(keyOf, SteadyOrder::compare));
        return sorted;
    }

    private static boolean isPlain(Object key) {
        return key instanceof String || key instanceof Character || key instanceof Integer || key instanceof Long;
    }

    private static int compare(Object one, Object other) {
        int byKind = Boolean.compare(one instanceof Number, other instanceof Number);
        if (byKind == 0 && one instanceof Number) {
            return Long.compare(((Number) one).longValue(), ((Number) other).longValue());
        }
        return byKind != 0 ? byKind : text(one).compareTo(text(other));
    }

    /** An enum's own {@code toString} is the program's code. */
    private static String text(Object key) {
        return key instanceof Enum ? ((Enum<?>) key).name() : key.toString();
    }
}
