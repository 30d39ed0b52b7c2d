package fdg;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/**
 * Sends each test's outcome and coverage as it ends. A test that hangs or calls {@code System.exit} is
 * reported too, with what it had run, and then the JVM ends.
 */
final class Report implements Listener {
    private static final int MESSAGE_LIMIT = 4_000;
    private static final int TRACE_LIMIT = 30_000;
    private static final long SHORTEST_SET_UP_SECONDS = 60;

    private final Wire wire;
    private final Thread testThread = Thread.currentThread();
    /** The set-up of each open group, with that of the groups around it. */
    private final Deque<BitSet> setUps = new ArrayDeque<>();
    private BitSet preparation = new BitSet();
    private boolean groupIsNew;
    private boolean inTest;
    /** Null between classes. */
    private String className;
    private long lastEvent;

    Report(Wire wire, long timeoutSeconds) {
        this.wire = wire;
        Wire.startDaemon("fdg-watchdog", () -> {
            while (true) {
                LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(200));
                endIfHung(timeoutSeconds);
            }
        });
        Runtime.getRuntime().addShutdownHook(new Thread(this::reportExit));
    }

    synchronized void beginClass(String name) {
        className = name;
        setUps.clear();
        setUps.push(new BitSet());
        groupIsNew = true;
        lastEvent = System.nanoTime();
        Probe.takeLines();
    }

    synchronized void endClass() {
        className = null;
        wire.send("done");
    }

    @Override
    public synchronized void enterGroup() {
        setUps.push(takePreparation());
        groupIsNew = true;
    }

    @Override
    public synchronized void leaveGroup() {
        setUps.pop();
        groupIsNew = false;
        Probe.takeLines();
    }

    @Override
    public synchronized void replaceGroup() {
        setUps.peek().clear();
        groupIsNew = true;
    }

    @Override
    public synchronized void begin(String id, String name) {
        preparation = takePreparation();
        inTest = true;
        wire.send("begin", id, name);
    }

    /** What has run for the next test or group: its share of set-up, and its own constructor and arguments. */
    private BitSet takePreparation() {
        lastEvent = System.nanoTime();
        BitSet lines = Probe.takeLines();
        if (groupIsNew) {
            setUps.peek().or(lines);
            groupIsNew = false;
        }
        lines.or(setUps.peek());
        return lines;
    }

    @Override
    public void end(Throwable failure) {
        if (failure == null) {
            finish("pass", "", "");
            return;
        }
        // Describing it runs the program's own code, which is no part of the test.
        BitSet lines = Probe.takeLines();
        String message = messageOf(failure);
        String trace = traceOf(failure, message);
        Probe.takeLines();
        preparation.or(lines);
        if ((message + trace).contains("NoClassDefFoundError: Could not initialize class")) {
            Probe.creditFailedInitialisers();
        }
        finish("fail", message, trace);
    }

    @Override
    public void skip() {
        finish("skip", "", "");
    }

    @Override
    public void problem(String where, Throwable cause) {
        cause.printStackTrace();
        wire.send("problem", where, shorten(messageOf(cause), MESSAGE_LIMIT));
    }

    private synchronized void finish(String status, String message, String trace) {
        preparation.or(Probe.takeLines());
        String lines = Wire.ranges(preparation.stream().toArray());
        wire.send("end", status, lines, shorten(message, MESSAGE_LIMIT), shorten(trace, TRACE_LIMIT));
        inTest = false;
        lastEvent = System.nanoTime();
    }

    private synchronized void endIfHung(long timeoutSeconds) {
        // Between tests JUnit itself starts and discovers, which a limit meant for one test may not allow.
        long limit = inTest ? timeoutSeconds : Math.max(timeoutSeconds, SHORTEST_SET_UP_SECONDS);
        if (className != null && System.nanoTime() - lastEvent > TimeUnit.SECONDS.toNanos(limit)) {
            abandon("hang", "still running after " + limit + " s", testThread.getStackTrace());
        }
    }

    private synchronized void reportExit() {
        if (className == null) {
            return;
        }
        for (Map.Entry<Thread, StackTraceElement[]> thread : Thread.getAllStackTraces().entrySet()) {
            for (StackTraceElement frame : thread.getValue()) {
                if (frame.getClassName().equals("java.lang.Runtime") && frame.getMethodName().equals("exit")) {
                    abandon("exit", "called System.exit", thread.getValue());
                }
            }
        }
    }

    private void abandon(String status, String message, StackTraceElement[] stack) {
        if (!inTest) {
            begin(className, className + "::(class)");
        }
        StringBuilder trace = new StringBuilder();
        for (StackTraceElement frame : stack) {
            trace.append("\tat ").append(frame).append('\n');
        }
        finish(status, message, trace.toString());
        Runtime.getRuntime().halt(1);
    }

    private static String messageOf(Throwable failure) {
        try {
            return String.valueOf(failure.toString());
        } catch (RuntimeException | StackOverflowError e) {
            return failure.getClass().getName();
        }
    }

    private static String traceOf(Throwable failure, String message) {
        StringWriter text = new StringWriter();
        try {
            failure.printStackTrace(new PrintWriter(text));
        } catch (RuntimeException | StackOverflowError e) {
            // Keep what was printed.
        }
        String heading = message + System.lineSeparator();
        String trace = text.toString();
        return trace.startsWith(heading) ? trace.substring(heading.length()) : trace;
    }

    private static String shorten(String text, int limit) {
        return text.length() <= limit ? text : text.substring(0, limit) + "...";
    }
}
