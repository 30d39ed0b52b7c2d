package fdg.nearby.record;

import fdg.Frameworks;
import fdg.nearby.reflect.Access;
import java.util.ArrayList;
import java.util.List;

/** One of the project's failing tests. */
public final class FailingTest {
    final String className;
    public final String method;
    /** How it failed when it was recorded. */
    public Throwable failure;

    public FailingTest(String className, String method) {
        this.className = className;
        this.method = method;
    }

    /** Null if it passes. The recording ends with the first invocation that fails. */
    public Throwable run(ClassLoader loader) {
        List<Throwable> failures = new ArrayList<>();
        Frameworks.runOne(loader, className, method, failure -> {
            Recorder.finish(failure);
            failures.add(failure);
        });
        return failures.isEmpty() ? null : failures.get(0);
    }

    public Access access() {
        return new Access(className.substring(0, Math.max(0, className.lastIndexOf('.'))));
    }

    /** It failed by an exception of this class, rather than by an assertion. */
    public boolean threw(Class<?> exception) {
        Throwable cause = failure;
        for (int depth = 0; cause != null && depth < 8; depth++, cause = cause.getCause()) {
            if (cause.getClass() == exception) {
                return true;
            }
        }
        return false;
    }
}
