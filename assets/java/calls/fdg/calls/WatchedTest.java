package fdg.calls;

import fdg.Frameworks;
import fdg.Listener;
import fdg.Wire;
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

    private final Wire wire;
    private final String test;
    private final Supplier<Watch> watches;
    private final CountDownLatch reported = new CountDownLatch(1);
    private Watch watch;
    private boolean isWanted;
    private Ending ending;
    private String detail = "";

    public WatchedTest(Wire wire, String test, Supplier<Watch> watches) {
        this.wire = wire;
        this.test = test;
        this.watches = watches;
    }

    public void run(long limitMillis) {
        Thread onExit = new Thread(() -> report(Ending.EXITED));
        Runtime.getRuntime().addShutdownHook(onExit);
        Wire.startDaemon("fdg-limit", () -> cutAfter(limitMillis));
        watchAnew();
        Frameworks.runOne(ClassLoader.getSystemClassLoader(), test, this);
        report(Ending.NOT_RUN);
        Runtime.getRuntime().removeShutdownHook(onExit);
    }

    private void watchAnew() {
        watch = watches.get();
        watch.start();
    }

    private void cutAfter(long millis) {
        try {
            if (!reported.await(millis, TimeUnit.MILLISECONDS)) {
                report(Ending.CUT);
                Runtime.getRuntime().halt(0);
            }
        } catch (InterruptedException byTheTest) {
            cutAfter(millis);
        }
    }

    @Override
    public synchronized void begin(String id, String name) {
        isWanted = ending == null && name.equals(test);
    }

    @Override
    public synchronized void end(Throwable failure) {
        if (isWanted) {
            watch.stop(failure);
            ending = failure == null ? Ending.PASSED : Ending.FAILED;
            detail = failure == null ? "" : failure.getClass().getName();
        } else if (ending == null) {
            // The framework cannot pick out one invocation, and that was another.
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
        wire.send(Message.END.name(), (ending == null ? unlessEnded : ending).name(), detail);
        reported.countDown();
    }
}
