package fdg.nearby.replay;

import fdg.Probe;
import fdg.nearby.guard.Nondeterminism;
import fdg.nearby.guard.SideEffectGuard;
import fdg.nearby.guard.StaticState;
import fdg.nearby.guard.WorkBudget;
import fdg.nearby.record.Recorder;
import fdg.nearby.record.Trace;
import fdg.nearby.variant.Step;
import fdg.nearby.variant.Variant;
import java.lang.reflect.InvocationTargetException;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.LockSupport;

/** Runs the project's code on a thread that can be given up, and cleans up after it. */
public final class Replayer {
    private static final long REPLAY_MILLIS = 2000;
    private static final long START_MILLIS = 45_000;
    private static final long GRACE_MILLIS = 500;
    /** A thread that hangs inside the JDK cannot be ended, and may go on using a core. */
    private static final int MOST_ABANDONED = 3;
    /** What a run that had to be interrupted is taken to have cost. */
    private static final long TIMED_OUT_WORK = 20_000_000;
    /** What any replay costs, in units of work, beside the work that is counted. */
    public static final long OVERHEAD = 2000;

    private final ClassLoader loader;
    private final SuspectLines suspects;
    private ExecutorService thread;
    private int abandoned;
    private long spent;

    public Replayer(ClassLoader loader, SuspectLines suspects) {
        this.loader = loader;
        this.suspects = suspects;
        thread = newThread();
        // Makes StaticState note the JVM's defaults before any test changes them.
        StaticState.restore(loader);
    }

    public boolean isWornOut() {
        return abandoned >= MOST_ABANDONED;
    }

    /** What all replays so far have cost, as work. */
    public long spent() {
        return spent;
    }

    /** Records one of the project's own tests, and returns how it failed, or null. */
    public Throwable record(Callable<Throwable> test, Trace trace, long millis) {
        SideEffectGuard.setGuarding(false);
        Nondeterminism.reset(false);
        WorkBudget.start(Long.MAX_VALUE);
        Recorder.start(trace);
        Throwable failure = null;
        try {
            failure = within(millis, awaitStart(thread.submit(test)), new WorkBudget.Stop());
        } catch (ExecutionException broken) {
            failure = broken.getCause();
        } finally {
            Recorder.finish(failure);
            StaticState.restore(loader);
        }
        return failure;
    }

    public Replay replay(Variant variant, long allowance) {
        return replay(variant, allowance, false);
    }

    public Replay replay(Variant variant, long allowance, boolean leapingClock) {
        SideEffectGuard.setGuarding(true);
        Nondeterminism.reset(leapingClock);
        WorkBudget.start(allowance);
        Probe.take();
        Replay run;
        try {
            run = isWornOut() ? null : within(REPLAY_MILLIS, thread.submit(() -> carryOut(variant)), null);
        } catch (ExecutionException cannotBeCarriedOut) {
            run = null;
        }
        if (run == null) {
            run = new Replay();
            run.end = variant.last();
            run.aborted = true;
        }
        run.aborted |= WorkBudget.stopped();
        run.work = WorkBudget.work();
        run.lines = suspects.among(Probe.take());
        run.changedStatics = StaticState.restore(loader);
        run.usedChance = Nondeterminism.usedChance();
        run.usedFixedClock = Nondeterminism.usedFixedClock();
        spent += OVERHEAD + run.work;
        return run;
    }

    private static Replay carryOut(Variant variant) throws ReflectiveOperationException {
        Replay run = new Replay();
        Step judged = variant.judged();
        for (Step step : variant.steps) {
            Object[] inputs = step.inputs.toArray();
            for (int input = 0; input < inputs.length; input++) {
                if (inputs[input] instanceof Step.Ref) {
                    inputs[input] = run.results.get(((Step.Ref) inputs[input]).id);
                }
            }
            run.end = step;
            long workBefore = WorkBudget.work();
            try {
                run.results.put(step.id, step.op.apply(inputs));
            } catch (InvocationTargetException thrown) {
                run.thrown = thrown.getCause();
            }
            if (step == judged) {
                run.judgedWork = WorkBudget.work() - workBefore;
            }
            if (run.thrown != null) {
                break;
            }
        }
        run.aborted = run.thrown instanceof OutOfMemoryError || run.thrown instanceof LinkageError;
        run.answer = Replay.describe(run.result(), run.thrown);
        run.contents = run.thrown != null || Replay.isAssertable(run.result()) ? "" : Contents.of(run.result());
        run.message = Replay.messageOf(run.thrown);
        return run;
    }

    /** A test's time counts from its first work, since a framework can take long to start. */
    private static <T> Future<T> awaitStart(Future<T> test) {
        long deadline = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(START_MILLIS);
        while (!test.isDone() && WorkBudget.work() == 0 && System.nanoTime() - deadline < 0) {
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(2));
        }
        return test;
    }

    private <T> T within(long millis, Future<T> future, T ifStuck) throws ExecutionException {
        try {
            try {
                return future.get(millis, TimeUnit.MILLISECONDS);
            } catch (TimeoutException late) {
                spent += TIMED_OUT_WORK;
                WorkBudget.stop();
                thread.shutdownNow();
                thread = newThread();
                return future.get(GRACE_MILLIS, TimeUnit.MILLISECONDS);
            }
        } catch (TimeoutException | InterruptedException stuck) {
            abandoned++;
            return ifStuck;
        }
    }

    private ExecutorService newThread() {
        return Executors.newSingleThreadExecutor(task -> {
            Thread replaying = new Thread(task, "main");
            replaying.setDaemon(true);
            replaying.setContextClassLoader(loader);
            return replaying;
        });
    }
}
