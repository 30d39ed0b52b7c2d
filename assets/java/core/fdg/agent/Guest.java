package fdg.agent;

import fdg.Listener;
import fdg.Wire;
import java.io.File;
import java.io.IOException;
import java.util.concurrent.CountDownLatch;

/**
 * A recorder in a JVM that the build started, for a test that fails in no other. Its main class runs on a thread of its
 * own, and hears of the tests that the build runs.
 */
public final class Guest {
    /** The main class, a comma, and the folder of its request and its replies. */
    private static final String ORDER = System.getProperty("fdg.guest");

    private static final CountDownLatch LISTENS = new CountDownLatch(1);
    private static final CountDownLatch HAS_ENDED = new CountDownLatch(1);

    private static volatile String wanted;
    private static volatile Listener listener;
    private static volatile boolean isRunning;

    private Guest() {}

    /** Null in a JVM that fdg started. */
    public static File folder() {
        return ORDER == null ? null : new File(ORDER.substring(ORDER.indexOf(',') + 1));
    }

    /** Of the build's JVMs, only the first to run tests takes it in. */
    static void admit() {
        try {
            if (ORDER == null || !new File(folder(), "taken").createNewFile()) {
                return;
            }
        } catch (IOException fdgHasGone) {
            return;
        }
        Wire.startDaemon("fdg-guest", () -> {
            try {
                Class.forName(ORDER.substring(0, ORDER.indexOf(',')))
                        .getMethod("main", String[].class)
                        .invoke(null, (Object) new String[0]);
            } catch (ReflectiveOperationException e) {
                e.printStackTrace();
            } finally {
                LISTENS.countDown();
            }
        });
        await(LISTENS);
    }

    /** Returns once the build has run the test. */
    public static void follow(String test, Listener given) {
        wanted = test;
        listener = given;
        LISTENS.countDown();
        await(HAS_ENDED);
    }

    public static void begin(String id, String name) {
        if (listener != null) {
            isRunning = name.equals(wanted);
            listener.begin(id, name);
        }
    }

    public static void end(Throwable failure) {
        if (listener != null) {
            listener.end(failure);
            if (isRunning) {
                HAS_ENDED.countDown();
            }
        }
    }

    private static void await(CountDownLatch latch) {
        while (latch.getCount() > 0) {
            try {
                latch.await();
            } catch (InterruptedException byATest) {
                // The flag is clear now.
            }
        }
    }
}
