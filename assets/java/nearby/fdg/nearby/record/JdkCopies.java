package fdg.nearby.record;

import fdg.nearby.record.Event.TrackedObject;
import fdg.nearby.reflect.Operation;
import fdg.nearby.reflect.Origin;
import java.io.StringWriter;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Date;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TimeZone;

/** Ways to make the JDK's plain values again, for when their making was not seen or is beside the point. */
final class JdkCopies {
    private static final int MOST_ELEMENTS = 32;
    private static final List<Class<?>> FROM_TEXT =
            Arrays.asList(StringBuilder.class, StringBuffer.class, BigInteger.class, BigDecimal.class);
    private static final List<Class<?>> COLLECTIONS =
            Arrays.asList(ArrayList.class, LinkedList.class, HashSet.class, LinkedHashSet.class);

    private JdkCopies() {}

    /** Null where no way is known. */
    static TrackedObject of(Object value, Trace trace) {
        Class<?> type = value.getClass();
        if (Origin.of(type) != Origin.JDK) {
            return null;
        } else if (FROM_TEXT.contains(type)) {
            String text = value.toString();
            return text.isEmpty()
                    ? trace.pretend(Operation.jdk(type, "<init>"), value)
                    : trace.pretend(Operation.jdk(type, "<init>", String.class), value, text);
        } else if (type == StringWriter.class) {
            return trace.pretend(Operation.jdk(type, "<init>"), value);
        } else if (type == Date.class) {
            return trace.pretend(Operation.jdk(type, "<init>", long.class), value, ((Date) value).getTime());
        } else if (value instanceof Locale) {
            return trace.pretend(
                    Operation.jdk(type, "forLanguageTag", String.class), value, ((Locale) value).toLanguageTag());
        } else if (value instanceof Charset) {
            return trace.pretend(
                    Operation.jdk(Charset.class, "forName", String.class), value, ((Charset) value).name());
        } else if (value instanceof TimeZone) {
            return trace.pretend(
                    Operation.jdk(TimeZone.class, "getTimeZone", String.class), value, ((TimeZone) value).getID());
        } else if (COLLECTIONS.contains(type)
                || value instanceof List && type.getName().contains("Arrays$")) {
            return collection((Collection<?>) value, trace);
        } else if (type == HashMap.class || type == LinkedHashMap.class) {
            return map((Map<?, ?>) value, trace);
        }
        return null;
    }

    private static TrackedObject collection(Collection<?> value, Trace trace) {
        if (value.size() > MOST_ELEMENTS) {
            return null;
        }
        Class<?> type = COLLECTIONS.contains(value.getClass()) ? value.getClass() : ArrayList.class;
        if (value.isEmpty()) {
            return trace.pretend(Operation.jdk(type, "<init>"), value);
        }
        Object elements = value.toArray(new Object[0]);
        TrackedObject list = trace.pretend(Operation.jdk(Arrays.class, "asList", Object[].class), value, elements);
        return trace.pretend(Operation.jdk(type, "<init>", Collection.class), value, list);
    }

    private static TrackedObject map(Map<?, ?> value, Trace trace) {
        if (value.size() > MOST_ELEMENTS) {
            return null;
        }
        TrackedObject map = trace.pretend(Operation.jdk(value.getClass(), "<init>"), value);
        Operation put = Operation.jdk(Map.class, "put", Object.class, Object.class);
        value.forEach((key, mapped) -> trace.pretend(put, value, map, key, mapped));
        return map;
    }
}
