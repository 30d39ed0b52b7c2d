package fdg.nearby.record;

import fdg.nearby.guard.WorkBudget;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;

/** Turns what the tests' rewritten call sites report into a {@link Trace}. */
public final class Recorder {
    /** A call that has yet to return. It has no event where it is not recorded. */
    private static final class Open {
        Site site;
        Event event;
        /** What happens beneath it is the program's doing, even where it calls back into the test. */
        boolean opaque;

        long workBefore;
    }

    private static final Map<Thread, Deque<Open>> OPEN = new HashMap<>();
    private static volatile Trace trace;
    /** Copying an object may run the project's code, which must not be recorded in its turn. */
    private static boolean copying;

    private Recorder() {}

    public static synchronized void start(Trace into) {
        OPEN.clear();
        trace = into;
    }

    /** What is still open was ended by {@code failure}, which may be null. */
    public static synchronized void finish(Throwable failure) {
        for (Deque<Open> open : OPEN.values()) {
            while (!open.isEmpty()) {
                close(open.pop(), null, true, failure);
            }
        }
        trace = null;
    }

    public static void before(Object[] inputs, String site) {
        if (trace != null) {
            begin(Site.described(site), inputs);
        }
    }

    public static void after(Object result, String site) {
        if (trace != null) {
            end(Site.described(site), result);
        }
    }

    /** A handler in {@code caller} was reached, so the call that it was making has thrown. */
    public static void caught(Object thrown, String caller) {
        if (trace != null) {
            unwind((Throwable) thrown, caller);
        }
    }

    private static synchronized void begin(Site site, Object[] inputs) {
        if (isPaused()) {
            return;
        }
        Deque<Open> open = open();
        Open above = open.peek();
        Open call = new Open();
        call.site = site;
        call.opaque = above != null && above.opaque;
        if (!call.opaque) {
            copying = true;
            try {
                call.event = trace.begin(site, inputs);
            } finally {
                copying = false;
            }
            call.opaque |= call.event != null && call.event.runsProgram();
        }
        call.workBefore = WorkBudget.work();
        open.push(call);
    }

    private static synchronized void end(Site site, Object result) {
        if (isPaused()) {
            return;
        }
        Deque<Open> open = open();
        if (open.stream().anyMatch(call -> call.site == site)) {
            // Any calls above it threw, and code that is not recorded caught that.
            while (open.peek().site != site) {
                close(open.pop(), null, true, null);
            }
            close(open.pop(), result, false, null);
        }
    }

    private static synchronized void unwind(Throwable thrown, String caller) {
        if (isPaused()) {
            return;
        }
        Deque<Open> open = open();
        boolean calling = open.stream().anyMatch(call -> isIn(call, caller));
        while (calling) {
            Open call = open.pop();
            close(call, null, true, thrown);
            calling = !isIn(call, caller);
        }
    }

    private static boolean isIn(Open call, String caller) {
        return call.site.caller.equals(caller);
    }

    private static boolean isPaused() {
        return trace == null || copying || WorkBudget.initialising();
    }

    private static Deque<Open> open() {
        return OPEN.computeIfAbsent(Thread.currentThread(), thread -> new ArrayDeque<>());
    }

    private static void close(Open call, Object result, boolean failed, Throwable thrown) {
        if (call.event != null) {
            call.event.work = WorkBudget.work() - call.workBefore;
            call.event.failed = failed;
            call.event.thrown = thrown;
            trace.end(call.event, result);
        }
    }
}
