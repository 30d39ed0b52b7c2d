package fdg.report;

import fdg.Listener;
import fdg.Message;
import fdg.Probe;
import fdg.Wire;
import fdg.agent.Guest;
import java.util.BitSet;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/**
 * Sends each test's outcome and coverage as it ends. A test that hangs or calls {@code System.exit} is
 * reported too, with what it had run, and then the JVM ends.
 */
public final class Report implements Listener {
    private static final long SHORTEST_SET_UP_SECONDS = 60;

    private final Sink sink;
    private final SetUps setUps = new SetUps();
    private final Set<String> classesRun = new HashSet<>();
    private BitSet lines = new BitSet();
    private boolean hasSerialised;
    private long lastEvent;
    private String root = "";
    /** The top-level class that this JVM last got its turn for. */
    private String turn = "";

    /** The thread of the last event. */
    public volatile Thread thread;
    /** The class that last began, or null. */
    public volatile String className;
    /** The id of the running test, or null. */
    public volatile String test;

    public Report(Sink sink, long timeoutSeconds) {
        this.sink = sink;
        Wire.startDaemon("fdg-watchdog", () -> {
            while (true) {
                Thread.interrupted();
                LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(200));
                endIfHung(timeoutSeconds);
            }
        });
        Runtime.getRuntime().addShutdownHook(new Thread(this::reportExit));
    }

    @Override
    public synchronized void prepare(String name) {
        noteEvent(EVERY_CLASS.equals(name) ? null : name);
        setUps.prepare(name);
    }

    @Override
    public synchronized void beginClass(String name) {
        noteEvent(name);
        setUps.beginClass();
    }

    @Override
    public synchronized void noticeClass(String name) {
        noteEvent(name);
        setUps.noticeClass();
    }

    @Override
    public synchronized void enterGroup(String name) {
        noteEvent(name);
        setUps.enterGroup();
    }

    @Override
    public synchronized void leaveGroup() {
        noteEvent(null);
        setUps.leaveGroup();
    }

    @Override
    public synchronized void root(String name) {
        root = name;
    }

    @Override
    public synchronized void begin(String id, String name, String label) {
        noteEvent(null);
        String ownClass = name.substring(0, name.indexOf("::"));
        classesRun.add(ownClass);
        lines = setUps.takeForTestOf(ownClass);
        test = id;
        sink.send(Message.BEGIN, id, name, Failures.shorten(label), root.isEmpty() ? ownClass : root);
        Guest.begin(id, name);
    }

    public synchronized boolean hasRun(String name) {
        return classesRun.contains(name);
    }

    private void noteEvent(String enteredClass) {
        if (enteredClass != null) {
            className = enteredClass;
            sink.send(Message.ENTER, enteredClass);
            String outermost = enteredClass.split("\\$", 2)[0];
            if (!outermost.equals(turn)) {
                turn = outermost;
                sink.awaitTurn();
            }
        }
        lastEvent = System.nanoTime();
        thread = Thread.currentThread();
    }

    @Override
    public void end(Throwable failure) {
        Guest.end(failure);
        if (failure == null) {
            Reserve.renew();
            finish("pass", "", "");
            return;
        }
        Reserve.passes(failure);
        // Describing it runs the program's own code, which is no part of the test.
        BitSet run = Probe.takeLines();
        String message = Failures.message(failure);
        String trace = Failures.trace(failure);
        Probe.takeLines();
        lines.or(run);
        if ((message + trace).contains("NoClassDefFoundError: Could not initialize class")) {
            Probe.creditFailedInitialisers();
        }
        if (Reserve.renew()) {
            finish("fail", message, trace);
        } else {
            finish("memory", message, trace);
            Runtime.getRuntime().halt(1);
        }
    }

    @Override
    public void skip() {
        finish("skip", "", "");
    }

    @Override
    public void problem(String where, Throwable cause) {
        cause.printStackTrace();
        sink.send(Message.PROBLEM, where, Failures.message(cause));
    }

    @Override
    public synchronized void serialised() {
        if (!hasSerialised) {
            hasSerialised = true;
            sink.send(Message.SERIALISED);
        }
    }

    private synchronized void finish(String status, String message, String trace) {
        lines.or(Probe.takeLines());
        sink.send(Message.END, status, Wire.ranges(lines), message, trace);
        test = null;
        lastEvent = System.nanoTime();
    }

    private synchronized void endIfHung(long timeoutSeconds) {
        // Between tests the framework starts and discovers, which a limit meant for one test may not allow.
        long limit = test != null ? timeoutSeconds : Math.max(timeoutSeconds, SHORTEST_SET_UP_SECONDS);
        long since = sink.lastHeldUp(lastEvent);
        if (thread != null && System.nanoTime() - since > TimeUnit.SECONDS.toNanos(limit)) {
            abandonIfTesting("hang", "still running after " + limit + " s", thread.getStackTrace());
        }
    }

    private synchronized void reportExit() {
        // JUnit 5 reports nothing more once memory has run out.
        OutOfMemoryError error = Reserve.error();
        if (test != null && error != null) {
            finish("memory", Failures.message(error), Failures.trace(error));
            Runtime.getRuntime().halt(1);
        }
        for (Map.Entry<Thread, StackTraceElement[]> running :
                Thread.getAllStackTraces().entrySet()) {
            for (StackTraceElement frame : running.getValue()) {
                if (frame.getClassName().equals("java.lang.Runtime")
                        && frame.getMethodName().equals("exit")) {
                    abandonIfTesting("exit", "called System.exit", running.getValue());
                }
            }
        }
        if (test == null) {
            sink.send(Message.DONE);
        }
    }

    /** Outside any framework, it is the build that waits or exits. */
    private void abandonIfTesting(String status, String message, StackTraceElement[] stack) {
        boolean isInFramework = false;
        for (StackTraceElement frame : stack) {
            isInFramework |= frame.getClassName().matches("(org\\.junit|junit|org\\.testng|fdg\\.adapters)\\..*");
        }
        if (test == null) {
            if (className == null || !isInFramework) {
                return;
            }
            begin(className, className + "::(class)", "");
        }
        finish(status, message, Failures.trace(stack));
        Runtime.getRuntime().halt(1);
    }
}
