package fdg.calls.look;

import fdg.agent.Agent;
import java.lang.instrument.Instrumentation;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Reads fields, which runs none of an object's code. */
final class Fields {
    private static final Map<Class<?>, List<Field>> DECLARED = new ConcurrentHashMap<>();

    private Fields() {}

    /** Those that can be read, static ones too. */
    static List<Field> declaredBy(Class<?> type) {
        List<Field> fields = DECLARED.get(type);
        if (fields == null) {
            fields = new ArrayList<>();
            try {
                for (Field field : type.getDeclaredFields()) {
                    if (makeReadable(field)) {
                        fields.add(field);
                    }
                }
            } catch (LinkageError aFieldsTypeIsMissing) {
                // Then it shows no fields.
            }
            DECLARED.put(type, fields);
        }
        return fields;
    }

    static boolean isStatic(Field field) {
        return Modifier.isStatic(field.getModifiers());
    }

    static Object get(Field field, Object owner) {
        try {
            return field.get(owner);
        } catch (IllegalAccessException cannotHappen) {
            throw new IllegalStateException(cannotHappen);
        }
    }

    /** Null where the class has no such field. */
    static Object get(Class<?> declaring, String name, Object owner) {
        for (Field field : declaredBy(declaring)) {
            if (field.getName().equals(name)) {
                return get(field, owner);
            }
        }
        return null;
    }

    private static boolean makeReadable(Field field) {
        try {
            openToUs(field.getDeclaringClass());
            field.setAccessible(true);
            return true;
        } catch (ReflectiveOperationException | RuntimeException closed) {
            return false;
        }
    }

    /** Only to this module, so that the program can do nothing that it could not do before. */
    private static void openToUs(Class<?> type) throws ReflectiveOperationException {
        if (System.getProperty("java.specification.version").startsWith("1.")) {
            return;
        }
        Class<?> moduleType = Class.forName("java.lang.Module");
        Object module = Class.class.getMethod("getModule").invoke(type);
        Object ours = Class.class.getMethod("getModule").invoke(Fields.class);
        String name = (String) Class.class.getMethod("getPackageName").invoke(type);
        if (!(Boolean) moduleType.getMethod("isNamed").invoke(module)) {
            return;
        }
        Map<String, Set<Object>> opens = Collections.singletonMap(name, Collections.singleton(ours));
        Set<Object> none = Collections.emptySet();
        Map<Object, Object> nothing = Collections.emptyMap();
        Instrumentation.class
                .getMethod("redefineModule", moduleType, Set.class, Map.class, Map.class, Set.class, Map.class)
                .invoke(Agent.instrumentation, module, none, nothing, opens, none, nothing);
    }
}
