package fdg.trial;

import java.io.ByteArrayOutputStream;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Calendar;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.Date;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/**
 * Finds the expressions through which a test can see into objects, shortest first, and their values. A class's name
 * stands between guillemets, so that it can be imported.
 */
final class Observer {
    private static final int MOST_LOOKS = 1500;
    private static final int DEEPEST = 4;
    private static final int MOST_ELEMENTS = 50;
    private static final Pattern GETTER =
            Pattern.compile("(get|is|has|to|as)[A-Z].*|.*Value|size|length|count|get|build|name|value");
    private static final Pattern BOX =
            Pattern.compile("java\\.lang\\.(String|Boolean|Character|Byte|Short|Integer|Long|Float|Double)");

    private final Class<?> home;
    private final Consumer<String[]> seen;
    private final Deque<Runnable> waiting = new ArrayDeque<>();
    private final Set<Object> opened = Collections.newSetFromMap(new IdentityHashMap<>());
    private int depth;

    Observer(Class<?> home, Consumer<String[]> seen) {
        this.home = home;
        this.seen = seen;
    }

    void add(String variable, Class<?> type, Object value) {
        later(variable, type, () -> value);
    }

    void look() {
        for (int looks = 0; looks < MOST_LOOKS && !waiting.isEmpty(); looks++) {
            waiting.remove().run();
        }
    }

    Class<?> nearestNamed(Class<?> type) {
        return canName(type) ? type : nearestNamed(type.getSuperclass());
    }

    private void later(String expression, Class<?> type, Callable<Object> source) {
        int own = depth + 1;
        waiting.add(() -> {
            depth = own;
            try {
                look(expression, type, source.call());
            } catch (Exception | LinkageError | AssertionError | StackOverflowError e) {
                // What cannot be read is not asserted.
            }
        });
    }

    private void look(String expression, Class<?> type, Object value) {
        if (value == null || BOX.matcher(value.getClass().getName()).matches()) {
            String own = value == null ? "" : value.getClass().getName();
            seen.accept(new String[] {expression, type.getName(), own, String.valueOf(value)});
        } else if (value instanceof Class) {
            later(as(Class.class, type, expression) + ".getName()", String.class, ((Class<?>) value)::getName);
        } else if (value instanceof Enum) {
            later(as(Enum.class, type, expression) + ".name()", String.class, ((Enum<?>) value)::name);
        } else if (depth <= DEEPEST && opened.add(value)) {
            if (value.getClass().isArray()) {
                lookInArray(expression, type, value);
            } else {
                lookAsTheJdkDoes(expression, type, value);
                Class<?> named = nearestNamed(value.getClass());
                named = isJdk(named) ? type : named;
                if (!isJdk(named) && canName(named) && !(value instanceof Throwable)) {
                    lookThroughMembers(expression, type, named, value);
                }
            }
        }
    }

    private void lookInArray(String expression, Class<?> type, Object array) {
        Class<?> element = array.getClass().getComponentType();
        Class<?> named = canName(element) ? array.getClass() : Object[].class;
        String own = as(named, type, expression);
        if (element.isPrimitive() || element == String.class) {
            later(name(Arrays.class) + ".toString(" + own + ")", String.class, () -> {
                String text = Arrays.deepToString(new Object[] {array});
                return text.substring(1, text.length() - 1);
            });
        }
        later(own + ".length", int.class, () -> Array.getLength(array));
        for (int at = 0; at < Math.min(Array.getLength(array), MOST_ELEMENTS); at++) {
            int index = at;
            later(own + "[" + at + "]", named.getComponentType(), () -> Array.get(array, index));
        }
    }

    /** Only by what Java 8 has, whatever this JDK is. */
    private void lookAsTheJdkDoes(String expression, Class<?> type, Object value) {
        if (value instanceof Throwable) {
            later(
                    as(Throwable.class, type, expression) + ".getMessage()",
                    String.class,
                    ((Throwable) value)::getMessage);
        } else if (value instanceof Date) {
            later(as(Date.class, type, expression) + ".getTime()", long.class, ((Date) value)::getTime);
        } else if (value instanceof Calendar) {
            later(as(Calendar.class, type, expression) + ".getTime()", Date.class, ((Calendar) value)::getTime);
        } else if (value instanceof ByteArrayOutputStream) {
            String own = as(ByteArrayOutputStream.class, type, expression);
            later(own + ".toByteArray()", byte[].class, ((ByteArrayOutputStream) value)::toByteArray);
        } else if (value instanceof Optional) {
            later(
                    as(Optional.class, type, expression) + ".orElse(null)",
                    Object.class,
                    () -> ((Optional<?>) value).orElse(null));
        } else if (value instanceof Iterator) {
            later(as(Iterator.class, type, expression) + ".hasNext()", boolean.class, ((Iterator<?>) value)::hasNext);
            later(as(Iterator.class, type, expression) + ".next()", Object.class, ((Iterator<?>) value)::next);
        } else if (value instanceof Map) {
            String own = as(Map.class, type, expression);
            later(own + ".size()", int.class, ((Map<?, ?>) value)::size);
            ((Map<?, ?>) value)
                    .keySet().stream()
                            .filter(key -> key instanceof String && ((String) key).matches("[\\w .-]{0,40}"))
                            .limit(MOST_ELEMENTS)
                            .forEach(key -> later(
                                    own + ".get(\"" + key + "\")", Object.class, () -> ((Map<?, ?>) value).get(key)));
        } else {
            // A set's text depends on hash codes.
            if (!(value instanceof Set) || ((Set<?>) value).size() < 2) {
                later(expression + ".toString()", String.class, value::toString);
            }
            if (value instanceof Collection) {
                later(as(Collection.class, type, expression) + ".size()", int.class, ((Collection<?>) value)::size);
            }
            for (int at = 0; value instanceof List && at < Math.min(((List<?>) value).size(), MOST_ELEMENTS); at++) {
                int index = at;
                later(
                        as(List.class, type, expression) + ".get(" + at + ")",
                        Object.class,
                        () -> ((List<?>) value).get(index));
            }
        }
    }

    private void lookThroughMembers(String expression, Class<?> type, Class<?> named, Object value) {
        Field[] fields = named.getFields();
        Arrays.sort(fields, Comparator.comparing(Field::getName));
        for (Field field : fields) {
            if (!Modifier.isStatic(field.getModifiers())) {
                field.setAccessible(true);
                String own =
                        field.getDeclaringClass().isAssignableFrom(type) ? expression : as(named, type, expression);
                later(own + "." + field.getName(), field.getType(), () -> field.get(value));
            }
        }
        Method[] methods = named.getMethods();
        Arrays.sort(methods, Comparator.comparing(Method::getName).thenComparing(Method::toString));
        for (Method method : methods) {
            if (isGetter(method)) {
                method.setAccessible(true);
                String own =
                        method.getDeclaringClass().isAssignableFrom(type) ? expression : as(named, type, expression);
                later(own + "." + method.getName() + "()", method.getReturnType(), () -> method.invoke(value));
            }
        }
    }

    private static boolean isGetter(Method method) {
        String name = method.getName();
        boolean isAccessor = Arrays.stream(method.getDeclaringClass().getDeclaredFields())
                .anyMatch(field -> field.getName().equals(name));
        return (isAccessor || GETTER.matcher(name).matches() && !name.matches("toString|getAnd.*"))
                && method.getParameterCount() == 0
                && method.getReturnType() != void.class
                && !Modifier.isStatic(method.getModifiers())
                && !method.isBridge()
                && !method.isAnnotationPresent(Deprecated.class)
                && !isJdk(method.getDeclaringClass());
    }

    private static String as(Class<?> wanted, Class<?> type, String expression) {
        return wanted.isAssignableFrom(type) ? expression : "((" + name(wanted) + ") " + expression + ")";
    }

    private static String name(Class<?> type) {
        if (type.isArray()) {
            return name(type.getComponentType()) + "[]";
        } else if (type.getEnclosingClass() != null) {
            return name(type.getEnclosingClass()) + "." + type.getSimpleName();
        }
        return type.isPrimitive() ? type.getName() : "\u00ab" + type.getName() + "\u00bb";
    }

    private boolean canName(Class<?> type) {
        int modifiers = type.getModifiers();
        boolean isVisible = Modifier.isPublic(modifiers)
                || !Modifier.isPrivate(modifiers) && type.getPackage() == home.getPackage();
        return isVisible
                && type.getCanonicalName() != null
                && !type.getSimpleName().contains("$")
                && (type.getEnclosingClass() == null || canName(type.getEnclosingClass()));
    }

    private static boolean isJdk(Class<?> type) {
        return type.getClassLoader() == null || type.getName().matches("(java|javax|jdk|sun)\\..*");
    }
}
