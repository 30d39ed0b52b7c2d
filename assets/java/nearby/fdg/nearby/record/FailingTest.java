package fdg.nearby.record;

import fdg.Frameworks;
import fdg.nearby.guard.WorkBudget;
import fdg.nearby.reflect.Access;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** One of the project's failing tests. */
public final class FailingTest {
    private static final int MOST_CAUSES = 8;

    final String className;
    public final String method;
    /** The stack traces from the run of the whole suite. May be empty. */
    private final String reportedFailure;
    /** How it failed when it was recorded. */
    public Throwable failure;

    public FailingTest(String className, String method, String reportedFailure) {
        this.reportedFailure = reportedFailure;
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

    /** Whether it failed by an exception of this class, rather than by an assertion. */
    public boolean threw(Class<?> exception) {
        return causes().anyMatch(cause -> cause.getClass() == exception);
    }

    /** False where the recording met another exception, as it does when a file is missing from the scratch folder. */
    public boolean failedAsReported() {
        return reportedFailure.isEmpty()
                || threw(WorkBudget.Stop.class)
                || causes().anyMatch(cause ->
                        reportedFailure.contains(cause.getClass().getName()));
    }

    private Stream<Throwable> causes() {
        List<Throwable> causes = new ArrayList<>();
        for (Throwable cause = failure; cause != null && causes.size() < MOST_CAUSES; cause = cause.getCause()) {
            causes.add(cause);
        }
        return causes.stream();
    }
}
