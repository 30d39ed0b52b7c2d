package fdg.calls.look;

import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.List;

/** What is worth reading of a class's objects. */
final class Shape {
    private static final ClassValue<Shape> OF_CLASS = new ClassValue<Shape>() {
        @Override
        protected Shape computeValue(Class<?> type) {
            return new Shape(type);
        }
    };

    /** The class's own come before those that it inherits. */
    final List<Field> fields = new ArrayList<>();
    /** One that a subclass shadows has its class's name in front. */
    final List<String> names = new ArrayList<>();
    /** Whether it inherits state from the JDK that none of those fields tells of. */
    final boolean hasHiddenState;

    final boolean wordsItself;
    final boolean wordsItsMessage;

    private Shape(Class<?> type) {
        boolean hasState = false;
        boolean isTold = false;
        for (Class<?> part = type; part != null; part = part.getSuperclass()) {
            List<String> telling = JdkValues.isJdk(part) ? JdkValues.tellingFields(part) : null;
            if (telling != null && telling.isEmpty()) {
                hasState |= !part.getName().startsWith("java.util.Abstract") && hasInstanceFields(part);
                continue;
            }
            isTold |= telling != null;
            for (Field field : Fields.declaredBy(part)) {
                String name = field.getName();
                if (!Fields.isStatic(field) && (telling == null ? !isToolsField(field) : telling.contains(name))) {
                    fields.add(field);
                    names.add(names.contains(name) ? part.getName().replaceFirst(".*[.$]", "") + "." + name : name);
                }
            }
        }
        hasHiddenState = hasState && !isTold;
        wordsItself = overrides(type, "toString");
        wordsItsMessage = Throwable.class.isAssignableFrom(type) && overrides(type, "getMessage");
    }

    static Shape of(Class<?> type) {
        return OF_CLASS.get(type);
    }

    private static boolean hasInstanceFields(Class<?> type) {
        for (Field field : type.getDeclaredFields()) {
            if (!Fields.isStatic(field) && !field.getName().matches("lock|skipBuffer|writeBuffer")) {
                return true;
            }
        }
        return false;
    }

    private static boolean overrides(Class<?> type, String getter) {
        try {
            return !JdkValues.isJdk(type)
                    && !JdkValues.isJdk(type.getMethod(getter).getDeclaringClass());
        } catch (NoSuchMethodException | LinkageError aMethodsTypeIsMissing) {
            return false;
        }
    }

    /** Compilers and agents add these. Loggers lead to the whole application. */
    static boolean isToolsField(Field field) {
        String name = field.getName();
        String type = field.getType().getSimpleName();
        boolean isCaptured = name.startsWith("this$") || name.startsWith("val$");
        return field.isSynthetic() && !isCaptured
                || name.startsWith("$")
                || name.equals("metaClass")
                || type.equals("Logger")
                || type.equals("Log");
    }
}
