package fdg.nearby.record;

import fdg.nearby.reflect.Members;
import fdg.nearby.reflect.Operation;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** A place in a test that calls something, or uses a field. */
public final class Site {
    private static final Map<String, Site> ALL = new ConcurrentHashMap<>();

    /** {@code class.method}, as in a stack trace. */
    public final String caller;

    public final int line;
    /** Nothing looks at its result, so it is there for its effect. */
    final boolean forEffect;

    private final Operation.Kind kind;
    private final String owner;
    private final String name;
    private final String descriptor;
    private Operation op;
    private boolean resolved;

    private Site(String description) {
        String[] fields = description.split("\0");
        caller = fields[0];
        line = Integer.parseInt(fields[1]);
        forEffect = Boolean.parseBoolean(fields[2]);
        kind = Operation.Kind.valueOf(fields[3]);
        owner = fields[4];
        name = fields[5];
        descriptor = fields[6];
    }

    /** Takes what the probes of {@code call_sites.rs} pass, which no two sites share. */
    static Site described(String description) {
        return ALL.computeIfAbsent(description, Site::new);
    }

    /** Null where reflection cannot find it. */
    Operation op(ClassLoader loader) {
        if (!resolved) {
            resolved = true;
            try {
                Class<?> type = Class.forName(owner, false, loader);
                op = Operation.of(
                        kind,
                        type,
                        kind == Operation.Kind.GET || kind == Operation.Kind.SET
                                ? Members.field(type, name)
                                : Members.executable(type, name, descriptor));
            } catch (ReflectiveOperationException | LinkageError missing) {
                op = null;
            }
        }
        return op;
    }
}
