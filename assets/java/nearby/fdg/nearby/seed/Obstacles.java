package fdg.nearby.seed;

import fdg.nearby.reflect.Hazard;
import fdg.nearby.reflect.Operation;
import java.lang.reflect.Proxy;

/** Words for what keeps a failing test's calls from being written as a plain test. */
final class Obstacles {
    private Obstacles() {}

    /** For a class that has no name in source; otherwise null. */
    static String kindOf(Class<?> type) {
        if (type.getName().contains("$$Lambda")) {
            return "a lambda";
        } else if (Proxy.isProxyClass(type) || type.getName().matches(".*(\\$\\$|\\$Mockito).*")) {
            return "a mock or a proxy";
        }
        return type.isAnonymousClass() ? "an anonymous class" : null;
    }

    static String madeElsewhere(Class<?> type) {
        return "an object that it was handed (" + type.getSimpleName() + ')';
    }

    /** {@code op} is null where reflection could not find it. */
    static String call(Operation op) {
        if (op == null) {
            return "a call that reflection cannot find";
        }
        return op.title() + (op.hazard() == Hazard.OUTSIDE ? " to reach outside the JVM" : "");
    }
}
