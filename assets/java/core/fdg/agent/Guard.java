package fdg.agent;

import fdg.report.Report;

/**
 * When a test has ended its JVM, the build runs again for the tests that were left. No filter that all builds
 * and frameworks share can leave one invocation out, so the tests' own methods call this and are cut short.
 */
public final class Guard {
    private Guard() {}

    /** Called on entry to every method of a test class. */
    public static void check() {
        Report report = Agent.report;
        if (report == null) {
            return;
        }
        String test = report.test;
        boolean isFatal = Agent.welcome.fatal.contains(test == null ? report.className : test);
        // A measured test is cut short only to save time, which is not worth harming a thread that others share.
        boolean isMeasured = Agent.welcome.measured.contains(test) && report.thread == Thread.currentThread();
        if (isFatal || isMeasured && !isInitialisingAClass()) {
            throw new IllegalStateException("fdg has run this test already");
        }
    }

    private static boolean isInitialisingAClass() {
        for (StackTraceElement frame : new Throwable().getStackTrace()) {
            if (frame.getMethodName().equals("<clinit>")) {
                return true;
            }
        }
        return false;
    }
}
