package fdg.calls.look;

import fdg.calls.look.Node.Kind;
import java.util.stream.BaseStream;

/** Short names for classes, and for the places where values are held. */
public final class Names {
    private static final int LONGEST_KEY = 24;

    private Names() {}

    public static String of(Class<?> type) {
        if (type.isArray()) {
            return of(type.getComponentType()) + "[]";
        }
        if (BaseStream.class.isAssignableFrom(type) && JdkValues.isJdk(type)) {
            return "Stream";
        }
        String name = type.getName();
        String simple = name.substring(Math.max(name.lastIndexOf('.'), name.lastIndexOf('$', name.length() - 2)) + 1);
        if (!simple.matches("\\d+")) {
            return simple.replaceFirst("^\\d+", "");
        }
        // An anonymous class goes by what it extends.
        return of(type.getInterfaces().length > 0 ? type.getInterfaces()[0] : type.getSuperclass());
    }

    /** As the source calls it: an inner class holds its outer object and captured variables in fields. */
    public static String field(String name) {
        return name.startsWith("this$") ? "outer" : name.startsWith("val$") ? name.substring(4) : name;
    }

    /** The path of one of a node's parts. */
    public static String path(Node holder, int at) {
        if (holder.kind == Kind.OBJECT) {
            return holder.path + "." + field(holder.names.get(at));
        }
        if (holder.kind != Kind.MAP) {
            return holder.path + "[" + at + "]";
        }
        Node key = holder.parts.get(at & ~1);
        boolean isPlain =
                key.kind.compareTo(Kind.TEXT) <= 0 && key.text.length() <= LONGEST_KEY && !key.text.contains("\n");
        if (at % 2 == 1 && isPlain) {
            return holder.path + (key.kind == Kind.TEXT ? "[\"" + key.text + "\"]" : "[" + key.text + "]");
        }
        return holder.path + (at % 2 == 0 ? ".keys[" : ".values[") + at / 2 + "]";
    }
}
