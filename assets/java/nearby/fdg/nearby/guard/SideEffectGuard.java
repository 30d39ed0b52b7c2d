package fdg.nearby.guard;

import java.net.URL;

/** Stops a variant before it reaches outside the JVM. Rewritten classes call it ahead of each such JDK call. */
public final class SideEffectGuard {
    private static volatile boolean guarding;

    private SideEffectGuard() {}

    /** Before a call that changes a file, starts a process or opens a connection. */
    public static void outside() {
        if (guarding && !WorkBudget.initialising()) {
            exit();
        }
    }

    /** Before a URL is opened. The program's own resources are URLs too. */
    public static void open(URL url) {
        if (url != null && !url.toString().matches("(?s)((jar:)?file:/(?!/[^/])|jrt:).*")) {
            outside();
        }
    }

    /** Before the JVM would end, which not even the project's own test may do. */
    public static void exit() {
        WorkBudget.stop();
        throw new WorkBudget.Stop();
    }

    /** On for a variant. Off for the project's own test, which may do as it always does. */
    public static void setGuarding(boolean on) {
        guarding = on;
    }
}
