package fdg.calls.look;

import java.util.ArrayList;
import java.util.List;

/** A method, as its class file describes it. */
public final class Signature {
    public final String className;
    public final String name;
    public final boolean isPrivate;
    /** Descriptors, such as {@code I} and {@code Ljava/lang/String;}. */
    public final List<String> parameterTypes = new ArrayList<>();

    public final String resultType;
    private final List<String> parameterNames;

    public Signature(String className, String name, String descriptor, boolean isPrivate, List<String> parameterNames) {
        this.className = className;
        this.name = name;
        this.isPrivate = isPrivate;
        this.parameterNames = parameterNames;
        int at = 1;
        while (descriptor.charAt(at) != ')') {
            int end = at;
            while (descriptor.charAt(end) == '[') {
                end++;
            }
            end = descriptor.charAt(end) == 'L' ? descriptor.indexOf(';', end) : end;
            parameterTypes.add(descriptor.substring(at, end + 1));
            at = end + 1;
        }
        resultType = descriptor.substring(at + 1);
    }

    public String parameterName(int at) {
        boolean isKnown = at < parameterNames.size() && !parameterNames.get(at).isEmpty();
        return isKnown ? parameterNames.get(at) : "arg" + (at + 1);
    }

    public boolean isConstructor() {
        return name.equals("<init>");
    }

    public boolean givesValue() {
        return isConstructor() || !resultType.equals("V");
    }

    /** Null where the thread's class loader does not know it. It is not initialised. */
    public Class<?> owner() {
        try {
            return Class.forName(className, false, Thread.currentThread().getContextClassLoader());
        } catch (ClassNotFoundException | LinkageError unknown) {
            return null;
        }
    }

    /** The JVM passes every small primitive as an int. */
    static Object narrowed(Object value, String type) {
        if (!(value instanceof Integer)) {
            return value;
        }
        int number = (Integer) value;
        switch (type) {
            case "Z":
                return number != 0;
            case "C":
                return (char) number;
            case "B":
                return (byte) number;
            case "S":
                return (short) number;
            default:
                return value;
        }
    }
}
