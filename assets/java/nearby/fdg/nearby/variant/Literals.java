package fdg.nearby.variant;

import java.lang.invoke.MethodType;
import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** Values that source can spell out: null, primitives, strings, enum constants and classes. */
public final class Literals {
    private Literals() {}

    public static boolean is(Object value) {
        return value == null || value instanceof Enum || isType(value.getClass());
    }

    public static boolean isType(Class<?> type) {
        return type == String.class
                || type == Class.class
                || type.isEnum()
                || unboxed(type).isPrimitive() && type != void.class;
    }

    public static Class<?> unboxed(Class<?> type) {
        return type.getClassLoader() == null
                ? MethodType.methodType(type).unwrap().returnType()
                : type;
    }

    public static Class<?> boxed(Class<?> type) {
        return type.isPrimitive() ? MethodType.methodType(type).wrap().returnType() : type;
    }

    /** The type that the compiler gives its source; null for null. */
    public static Class<?> typeOf(Object value) {
        if (value instanceof Enum) {
            return ((Enum<?>) value).getDeclaringClass();
        }
        return value == null ? null : unboxed(value.getClass());
    }

    public static List<Object> elements(Object array) {
        List<Object> elements = new ArrayList<>();
        for (int index = 0; index < Array.getLength(array); index++) {
            elements.add(Array.get(array, index));
        }
        return elements;
    }

    /** The elements of a byte or char array as text, a character each; null for any other array. */
    public static String asText(Class<?> arrayType, List<Object> elements) {
        if (arrayType != byte[].class && arrayType != char[].class) {
            return null;
        }
        StringBuilder text = new StringBuilder();
        for (Object element : elements) {
            if (element instanceof Step.Ref) {
                return null;
            }
            text.append(element instanceof Byte ? (char) ((Byte) element & 0xff) : (char) (Character) element);
        }
        return text.toString();
    }

    public static boolean isPlainText(String text) {
        return text.chars().allMatch(letter -> letter >= ' ' && letter <= '~' || letter == '\n' || letter == '\r');
    }

    public static String source(Object value) {
        return source(value, Class::getSimpleName);
    }

    public static String source(Object value, Function<Class<?>, String> names) {
        if (value instanceof String) {
            return '"' + escape((String) value, '"') + '"';
        } else if (value instanceof Character) {
            return '\'' + escape(value.toString(), '\'') + '\'';
        } else if (value instanceof Enum) {
            return names.apply(typeOf(value)) + '.' + ((Enum<?>) value).name();
        } else if (value instanceof Class) {
            return names.apply((Class<?>) value) + ".class";
        } else if (value instanceof Number) {
            return number((Number) value);
        }
        return String.valueOf(value);
    }

    private static String number(Number value) {
        String box = value.getClass().getSimpleName();
        if (value instanceof Double || value instanceof Float) {
            double real = value.doubleValue();
            if (Double.isNaN(real)) {
                return box + ".NaN";
            } else if (Double.isInfinite(real)) {
                return box + (real > 0 ? ".POSITIVE_INFINITY" : ".NEGATIVE_INFINITY");
            }
            return value + (value instanceof Float ? "f" : "");
        } else if (value instanceof Byte || value instanceof Short) {
            return "(" + typeOf(value) + ") " + value;
        }
        long most = value instanceof Long ? Long.MAX_VALUE : Integer.MAX_VALUE;
        if (value.longValue() == most || value.longValue() == -most - 1) {
            return box + (value.longValue() > 0 ? ".MAX_VALUE" : ".MIN_VALUE");
        }
        return value + (value instanceof Long ? "L" : "");
    }

    /** To ASCII, so that the file compiles under any encoding. */
    private static String escape(String text, char quote) {
        StringBuilder escaped = new StringBuilder();
        for (char letter : text.toCharArray()) {
            int named = "\b\t\n\f\r\\".indexOf(letter);
            if (named >= 0 || letter == quote) {
                escaped.append('\\').append(named >= 0 ? "btnfr\\".charAt(named) : quote);
            } else if (letter < ' ' || letter > '~') {
                escaped.append("\\u").append(Integer.toHexString(0x10000 | letter), 1, 5);
            } else {
                escaped.append(letter);
            }
        }
        return escaped.toString();
    }
}
