package fdg.nearby.guard;

import fdg.nearby.reflect.Members;
import fdg.nearby.variant.Literals;
import java.io.PrintStream;
import java.lang.reflect.Field;
import java.util.HashSet;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.Set;
import java.util.TimeZone;
import java.util.concurrent.ConcurrentHashMap;

/** Puts static fields and the JVM's defaults back after each run, so that no run depends on an earlier one. */
public final class StaticState {
    private static final Locale LOCALE = Locale.getDefault();
    private static final TimeZone ZONE = TimeZone.getDefault();
    private static final PrintStream OUT = System.out;
    private static final PrintStream ERR = System.err;
    private static final Properties PROPERTIES =
            (Properties) System.getProperties().clone();

    /** By {@code class.field}: the value before the first write, wrapped as it may be null. */
    private static final Map<String, Object[]> WRITTEN = new ConcurrentHashMap<>();

    private StaticState() {}

    /** Rewritten classes call this before they assign a static field. */
    public static void writing(Object value, String field) {
        if (!WorkBudget.initialising() && !WRITTEN.containsKey(field)) {
            WRITTEN.put(field, new Object[] {value});
        }
    }

    /** Returns the fields that the run left changed. */
    public static Set<String> restore(ClassLoader loader) {
        Set<String> changed = new HashSet<>();
        WRITTEN.forEach((name, before) -> {
            if (restore(loader, name, before[0])) {
                changed.add(name);
            }
        });
        WRITTEN.clear();
        Locale.setDefault(LOCALE);
        TimeZone.setDefault(ZONE);
        System.setOut(OUT);
        System.setErr(ERR);
        if (!PROPERTIES.equals(System.getProperties())) {
            System.setProperties((Properties) PROPERTIES.clone());
        }
        return changed;
    }

    private static boolean restore(ClassLoader loader, String name, Object before) {
        int dot = name.lastIndexOf('.');
        try {
            Field field = Members.field(Class.forName(name.substring(0, dot), false, loader), name.substring(dot + 1));
            field.setAccessible(true);
            Object after = field.get(null);
            field.set(null, before);
            return Literals.is(before) ? !Objects.equals(before, after) : before != after;
        } catch (ReflectiveOperationException | RuntimeException | LinkageError unreachable) {
            return true;
        }
    }
}
