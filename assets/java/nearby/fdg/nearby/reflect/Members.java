package fdg.nearby.reflect;

import java.lang.invoke.MethodType;
import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A class's members, inherited and non-public ones included, always in the same order. */
public final class Members {
    private static final Map<Class<?>, List<Method>> METHODS = new HashMap<>();

    private Members() {}

    /** One for each name and parameter list: the one that a call on this class would run. */
    public static synchronized List<Method> methods(Class<?> type) {
        List<Method> known = METHODS.get(type);
        if (known == null) {
            Map<String, Method> methods = new LinkedHashMap<>();
            try {
                List<Method> declared = new ArrayList<>(Arrays.asList(type.getDeclaredMethods()));
                declared.sort(Comparator.comparing(Method::isBridge).thenComparing(Members::signature));
                declared.forEach(method -> methods.putIfAbsent(signature(method), method));
            } catch (LinkageError optionalDependencyMissing) {
                methods.clear();
            }
            for (Class<?> parent : parents(type)) {
                methods(parent).forEach(method -> methods.putIfAbsent(signature(method), method));
            }
            known = new ArrayList<>(methods.values());
            METHODS.put(type, known);
        }
        return known;
    }

    public static List<Constructor<?>> constructors(Class<?> type) {
        List<Constructor<?>> constructors = new ArrayList<>(Arrays.asList(type.getDeclaredConstructors()));
        constructors.sort(Comparator.comparing(Members::descriptor));
        return constructors;
    }

    public static List<Field> fields(Class<?> type) {
        List<Field> fields = new ArrayList<>(Arrays.asList(type.getDeclaredFields()));
        fields.sort(Comparator.comparing(Field::getName));
        for (Class<?> parent : parents(type)) {
            fields.addAll(fields(parent));
        }
        return fields;
    }

    /** Every method or constructor of that name. */
    public static List<? extends Executable> named(Class<?> type, String name) {
        if (name.equals("<init>")) {
            return constructors(type);
        }
        List<Method> named = new ArrayList<>(methods(type));
        named.removeIf(method -> !method.getName().equals(name));
        return named;
    }

    public static Executable executable(Class<?> type, String name, String descriptor) throws NoSuchMethodException {
        String parameters = descriptor.substring(0, descriptor.indexOf(')') + 1);
        for (Executable executable : named(type, name)) {
            if (descriptor(executable).startsWith(parameters)) {
                return executable;
            }
        }
        throw new NoSuchMethodException(name + descriptor);
    }

    public static Field field(Class<?> type, String name) throws NoSuchFieldException {
        for (Field field : fields(type)) {
            if (field.getName().equals(name)) {
                return field;
            }
        }
        throw new NoSuchFieldException(name);
    }

    /** What a call of {@code method} runs on an object of this class. */
    public static Method override(Class<?> type, Method method) {
        for (Method candidate : methods(type)) {
            if (candidate.getName().equals(method.getName())
                    && Arrays.equals(candidate.getParameterTypes(), method.getParameterTypes())) {
                return candidate;
            }
        }
        return null;
    }

    /** As in class files. A field's is that of a method that returns it. */
    static String descriptor(Member member) {
        if (member instanceof Field) {
            return MethodType.methodType(((Field) member).getType()).toMethodDescriptorString();
        }
        Class<?> result = member instanceof Method ? ((Method) member).getReturnType() : void.class;
        return MethodType.methodType(result, ((Executable) member).getParameterTypes())
                .toMethodDescriptorString();
    }

    private static String signature(Method method) {
        String descriptor = descriptor(method);
        return method.getName() + descriptor.substring(0, descriptor.indexOf(')'));
    }

    private static List<Class<?>> parents(Class<?> type) {
        List<Class<?>> parents = new ArrayList<>(Arrays.asList(type.getInterfaces()));
        if (type.getSuperclass() != null) {
            parents.add(0, type.getSuperclass());
        } else if (type.isInterface()) {
            parents.add(Object.class);
        }
        return parents;
    }
}
