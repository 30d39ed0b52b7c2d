package fdg.nearby.reflect;

import java.lang.reflect.Member;
import java.lang.reflect.Modifier;

/** What a plain test in one package may name. */
public final class Access {
    public final String packageName;

    public Access(String packageName) {
        this.packageName = packageName;
    }

    public static String packageOf(Class<?> type) {
        return type.getName().substring(0, Math.max(0, type.getName().lastIndexOf('.')));
    }

    public boolean allows(Class<?> type) {
        if (type.isArray()) {
            return allows(type.getComponentType());
        }
        if (type.isPrimitive()) {
            return true;
        }
        if (type.isSynthetic() || type.getCanonicalName() == null || isInternal(type)) {
            return false;
        }
        if (packageOf(type).isEmpty() && !packageName.isEmpty()) {
            return false;
        }
        return allows(type.getModifiers(), type)
                && (type.getEnclosingClass() == null || allows(type.getEnclosingClass()));
    }

    public boolean allows(Operation op) {
        Member member = op.member;
        if (member == null) {
            return allows(op.owner);
        }
        boolean needsOuterObject = op.kind == Operation.Kind.NEW
                && op.owner.isMemberClass()
                && !Modifier.isStatic(op.owner.getModifiers());
        boolean cannotBeMade =
                op.kind == Operation.Kind.NEW && (op.owner.isEnum() || Modifier.isAbstract(op.owner.getModifiers()));
        boolean compilerOnly = member.isSynthetic()
                && (op.kind != Operation.Kind.CALL
                        || !op.hasReceiver()
                        || member.getName().contains("$"));
        return !needsOuterObject
                && !cannotBeMade
                && !compilerOnly
                && allows(op.owner)
                && allows(member.getModifiers(), member.getDeclaringClass());
    }

    public boolean allowsLiteral(Object value) {
        if (value instanceof Enum) {
            return allows(((Enum<?>) value).getDeclaringClass());
        }
        return !(value instanceof Class) || allows((Class<?>) value);
    }

    /** The class itself, or the nearest superclass that may be named. */
    public Class<?> nearest(Class<?> type) {
        Class<?> nearest = type;
        while (nearest != null && !allows(nearest)) {
            nearest = nearest.getSuperclass();
        }
        return nearest == null ? Object.class : nearest;
    }

    private boolean allows(int modifiers, Class<?> home) {
        return Modifier.isPublic(modifiers)
                || !Modifier.isPrivate(modifiers) && packageOf(home).equals(packageName);
    }

    private static boolean isInternal(Class<?> type) {
        String name = type.getName();
        return Origin.of(type) == Origin.JDK
                && (name.startsWith("sun.") || name.startsWith("com.sun.") || name.contains(".internal."));
    }
}
