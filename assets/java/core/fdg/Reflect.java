package fdg;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/** Calls into a test framework or a build tool by name, so that one compiled copy of fdg suits every version. */
public final class Reflect {
    private static final Map<Class<?>, Map<String, Method>> GETTERS = new ConcurrentHashMap<>();

    private Reflect() {}

    /** Calls a public method. */
    public static Object call(Object target, String name, Object... arguments) {
        try {
            return method(target.getClass(), name, arguments).invoke(target, arguments);
        } catch (InvocationTargetException e) {
            throw new IllegalStateException(name + " failed", e.getCause());
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
    }

    public static String text(Object target, String getter) {
        return (String) call(target, getter);
    }

    public static boolean is(Object target, String getter) {
        return (Boolean) call(target, getter);
    }

    /** For a getter of an {@link Optional}. */
    public static Object orNull(Object target, String getter, Object... arguments) {
        return ((Optional<?>) call(target, getter, arguments)).orElse(null);
    }

    /** The class of this name that the object's own code sees. */
    public static Class<?> classBeside(Object neighbour, String name) throws ClassNotFoundException {
        return Class.forName(name, false, neighbour.getClass().getClassLoader());
    }

    private static Method method(Class<?> type, String name, Object[] arguments) throws NoSuchMethodException {
        Map<String, Method> getters = GETTERS.computeIfAbsent(type, any -> new ConcurrentHashMap<>());
        Method method = arguments.length == 0 ? getters.get(name) : null;
        if (method == null) {
            method = find(type, name, arguments);
            if (method == null) {
                throw new NoSuchMethodException(type.getName() + "." + name);
            }
            if (arguments.length == 0) {
                getters.put(name, method);
            }
        }
        return method;
    }

    /** The declaration furthest up, since a module exports its interfaces and hides their implementations. */
    private static Method find(Class<?> type, String name, Object[] arguments) {
        if (type == null) {
            return null;
        }
        for (Class<?> parent : type.getInterfaces()) {
            Method inherited = find(parent, name, arguments);
            if (inherited != null) {
                return inherited;
            }
        }
        Method inherited = find(type.getSuperclass(), name, arguments);
        if (inherited != null || !Modifier.isPublic(type.getModifiers())) {
            return inherited;
        }
        for (Method method : type.getDeclaredMethods()) {
            if (method.getName().equals(name) && Modifier.isPublic(method.getModifiers()) && fits(method, arguments)) {
                return method;
            }
        }
        return null;
    }

    private static boolean fits(Method method, Object[] arguments) {
        Class<?>[] parameters = method.getParameterTypes();
        boolean fits = parameters.length == arguments.length;
        for (int i = 0; fits && i < arguments.length; i++) {
            Class<?> wanted = parameters[i] == boolean.class ? Boolean.class : parameters[i];
            fits = arguments[i] == null ? !wanted.isPrimitive() : wanted.isInstance(arguments[i]);
        }
        return fits;
    }
}
