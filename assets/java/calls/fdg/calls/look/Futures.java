package fdg.calls.look;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;

/** Reads a future by its fields, which neither waits for it nor helps it on. */
public final class Futures {
    private static final int TASK_NORMAL = 2;

    private Futures() {}

    static boolean isFuture(Object value) {
        return value instanceof CompletableFuture || value instanceof FutureTask;
    }

    public static boolean isPending(Object value) {
        return value instanceof CompletableFuture
                ? Fields.get(CompletableFuture.class, "result", value) == null
                : value instanceof FutureTask && (Integer) Fields.get(FutureTask.class, "state", value) < TASK_NORMAL;
    }

    /** Adds the outcome of a future that is done. */
    static void addOutcome(Node node, Object future, Snapshot snapshot) {
        if (future instanceof FutureTask) {
            boolean isNormal = Fields.get(FutureTask.class, "state", future).equals(TASK_NORMAL);
            node.add(isNormal ? "result" : "failure", snapshot.of(Fields.get(FutureTask.class, "outcome", future)));
            return;
        }
        Object result = Fields.get(CompletableFuture.class, "result", future);
        // Null and exceptions are kept in a box.
        boolean isBoxed = result.getClass().getName().endsWith("CompletableFuture$AltResult");
        Object outcome = isBoxed ? Fields.get(result.getClass(), "ex", result) : result;
        node.add(isBoxed && outcome != null ? "failure" : "result", snapshot.of(outcome));
    }
}
