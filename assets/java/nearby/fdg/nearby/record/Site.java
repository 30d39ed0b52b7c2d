package fdg.nearby.record;

import fdg.nearby.classfile.Reference;
import fdg.nearby.reflect.Members;
import fdg.nearby.reflect.Operation;
import java.util.ArrayList;
import java.util.List;

/** A place in a test that calls something, or uses a field. */
public final class Site {
    private static final List<Site> ALL = new ArrayList<>();

    /** {@code class.method}, as in a stack trace. */
    public final String caller;

    public final int line;
    /** Nothing looks at its result, so it is there for its effect. */
    final boolean forEffect;

    private final Operation.Kind kind;
    private final Reference target;
    private Operation op;
    private boolean resolved;

    public Site(String caller, int line, boolean forEffect, Operation.Kind kind, Reference target) {
        this.caller = caller;
        this.line = line;
        this.forEffect = forEffect;
        this.kind = kind;
        this.target = target;
    }

    public static synchronized int add(Site site) {
        ALL.add(site);
        return ALL.size() - 1;
    }

    static synchronized Site numbered(int number) {
        return ALL.get(number);
    }

    /** Null where reflection cannot find it. */
    Operation op(ClassLoader loader) {
        if (!resolved) {
            resolved = true;
            try {
                Class<?> type = Class.forName(target.owner.replace('/', '.'), false, loader);
                op = Operation.of(
                        kind,
                        type,
                        kind == Operation.Kind.GET || kind == Operation.Kind.SET
                                ? Members.field(type, target.name)
                                : Members.executable(type, target.name, target.descriptor));
            } catch (ReflectiveOperationException | LinkageError missing) {
                op = null;
            }
        }
        return op;
    }
}
