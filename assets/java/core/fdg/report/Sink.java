package fdg.report;

import fdg.Message;

/** Where a report goes: the standard output, or the agent's pipe. */
public interface Sink {
    void send(Message kind, String... fields);

    /** Between two classes, waits while fdg runs the project's tests in another JVM. */
    default void awaitTurn() {}

    /** When fdg last kept the JVM waiting, as it does while suspended. That time is no test's fault. */
    default long lastHeldUp(long otherwise) {
        return otherwise;
    }
}
