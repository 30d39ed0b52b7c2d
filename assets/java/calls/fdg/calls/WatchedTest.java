package fdg.calls;

import fdg.Frameworks;
import fdg.Listener;
import fdg.Wire;
import fdg.report.Failures;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** One run of a test. What was seen is reported however it ends: also when it hangs, or exits. */
public final class WatchedTest implements Listener {
    private enum Ending {
        NOT_RUN,
        PASSED,
        FAILED,
        CUT,
        EXITED
    }

    /** For the framework to start, or an earlier test to run. It is less than fdg waits beyond the limit. */
    private static final long LEAD_IN = TimeUnit.SECONDS.toNanos(25);

    private final Wire wire;
    private final String test;
    private final Supplier<Watch> watches;
    private final CountDownLatch reported = new CountDownLatch(1);
    private Watch watch;
    private boolean isWanted;
    private Ending ending;
    private String message = "";
    private String trace = "";
    private long limit;
    private volatile long deadline;

    public WatchedTest(Wire wire, String test, Supplier<Watch> watches) {
        this.wire = wire;
        this.test = test;
        this.watches = watches;
    }

    public void run(long limitMillis) {
        Thread onExit = new Thread(() -> report(Ending.EXITED));
        Runtime.getRuntime().addShutdownHook(onExit);
        limit = TimeUnit.MILLISECONDS.toNanos(limitMillis);
        watchAnew();
        Wire.startDaemon("fdg-limit", this::cutAtTheDeadline);
        Frameworks.runOne(ClassLoader.getSystemClassLoader(), test, this);
        report(Ending.NOT_RUN);
        Runtime.getRuntime().removeShutdownHook(onExit);
    }

    private void watchAnew() {
        deadline = System.nanoTime() + limit + (isOfAClass() ? 0 : LEAD_IN);
        watch = watches.get();
        watch.start();
    }

    /** What fails in a class's set-up begins only once it has failed. */
    private boolean isOfAClass() {
        return test.endsWith("::(class)");
    }

    private void cutAtTheDeadline() {
        while (System.nanoTime() - deadline < 0) {
            try {
                if (reported.await(100, TimeUnit.MILLISECONDS)) {
                    return;
                }
            } catch (InterruptedException byTheTest) {
                // The flag is clear now.
            }
        }
        report(Ending.CUT);
        Runtime.getRuntime().halt(0);
    }

    @Override
    public synchronized void begin(String id, String name) {
        isWanted = ending == null && name.equals(test);
        if (isWanted && deadline - System.nanoTime() > limit) {
            deadline = System.nanoTime() + limit;
        }
    }

    @Override
    public synchronized void end(Throwable failure) {
        if (isWanted) {
            watch.stop(failure);
            ending = failure == null ? Ending.PASSED : Ending.FAILED;
            message = failure == null ? "" : Failures.message(failure);
            trace = failure == null ? "" : Failures.trace(failure);
        } else if (ending == null) {
            // That was a test which runs before it.
            watchAnew();
        }
        isWanted = false;
    }

    @Override
    public synchronized void problem(String where, Throwable cause) {
        cause.printStackTrace();
    }

    private synchronized void report(Ending unlessEnded) {
        if (reported.getCount() == 0) {
            return;
        }
        if (ending == null) {
            watch.stop(null);
        }
        watch.report();
        // What hangs or exits before the test has begun is another test.
        Ending otherwise = isWanted || isOfAClass() ? unlessEnded : Ending.NOT_RUN;
        wire.send(Message.END.name(), (ending == null ? otherwise : ending).name(), message, trace);
        reported.countDown();
    }
}
