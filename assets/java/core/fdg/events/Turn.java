package fdg.events;

import fdg.Listener;

/** Lets one test run at a time. Probes are shared by all threads, so tests that overlap cannot be told apart. */
final class Turn {
    private final Listener listener;
    private Object holder;
    private Thread thread;

    Turn(Listener listener) {
        this.listener = listener;
    }

    /** Waits for another thread's test. False where this thread is itself inside a test. */
    synchronized boolean take(Object test) {
        if (holder != null && thread == Thread.currentThread()) {
            return false;
        }
        boolean wasInterrupted = false;
        while (holder != null) {
            listener.serialised();
            try {
                wait();
            } catch (InterruptedException e) {
                wasInterrupted = true;
            }
        }
        holder = test;
        thread = Thread.currentThread();
        if (wasInterrupted) {
            thread.interrupt();
        }
        return true;
    }

    synchronized boolean isHeldBy(Object test) {
        return test.equals(holder);
    }

    synchronized void release() {
        holder = null;
        notifyAll();
    }

    /** Reports something that takes no time, such as a skipped test, between other tests. */
    void during(Runnable report) {
        if (take(report)) {
            try {
                report.run();
            } finally {
                release();
            }
        }
    }
}
