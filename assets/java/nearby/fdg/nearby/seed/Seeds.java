package fdg.nearby.seed;

import fdg.nearby.guard.WorkBudget;
import fdg.nearby.record.Event;
import fdg.nearby.record.FailingTest;
import fdg.nearby.record.Trace;
import fdg.nearby.replay.Replay;
import fdg.nearby.replay.Replayer;
import fdg.nearby.replay.Trimmer;
import fdg.nearby.seed.Seed.Source;
import fdg.nearby.variant.Step;
import fdg.nearby.variant.Variant;
import java.util.ArrayList;
import java.util.List;

/** Records a failing test, and makes a seed for each call whose result it was judging. */
public final class Seeds {
    /** Why a failing test gave no seed. */
    public static final class Unusable extends Exception {
        private static final long serialVersionUID = 1L;

        Unusable(String reason) {
            super(reason);
        }
    }

    private static final long TEST_MILLIS = 10_000;
    private static final int MOST_TEST_STEPS = 2000;
    private static final int SHORT_STEPS = 10;

    private final ClassLoader loader;
    private final Replayer replayer;
    private final BorrowedLiterals borrowed;
    private final Trace tests;

    public Seeds(ClassLoader loader, Replayer replayer, BorrowedLiterals borrowed) {
        this.loader = loader;
        this.replayer = replayer;
        this.borrowed = borrowed;
        tests = new Trace(loader);
    }

    /** Never empty. */
    public List<Seed> from(FailingTest test) throws Unusable {
        int first = tests.nextTest();
        test.failure = replayer.record(() -> test.run(loader), tests, TEST_MILLIS);
        if (test.failure == null) {
            throw new Unusable("it passes when it runs alone, so it may depend on another test");
        } else if (!test.failedAsReported()) {
            throw new Unusable("alone and in a scratch folder it fails in another way, with "
                    + test.failure.getClass().getSimpleName());
        } else if (tests.isFull()) {
            throw new Unusable("it makes too many calls to record");
        }
        List<Event> events = tests.events.subList(first, tests.events.size());
        events.stream().filter(Event::runsProgram).forEach(borrowed::borrowFrom);

        List<Event> targets = JudgedCalls.of(tests, first, test.failure);
        List<Seed> seeds = new ArrayList<>();
        Unusable firstFailure = null;
        for (Event target : targets) {
            try {
                seeds.add(slice(new Source(test, target != targets.get(0), readsMessage(target)), target, first));
            } catch (Unusable unusable) {
                firstFailure = firstFailure == null ? unusable : firstFailure;
            }
        }
        if (!seeds.isEmpty()) {
            return seeds;
        } else if (test.threw(WorkBudget.Stop.class)) {
            throw new Unusable("it ends the JVM, or takes over " + TEST_MILLIS / 1000 + " seconds");
        } else if (firstFailure != null) {
            throw firstFailure;
        }
        throw new Unusable(
                events.stream().noneMatch(Event::runsProgram)
                        ? "it calls nothing in the program before it fails with "
                                + test.failure.getClass().getName()
                        : "its assertion checks no value that can be traced to a call of the program");
    }

    private boolean readsMessage(Event target) {
        return target.failed
                && tests.events.subList(target.index, tests.events.size()).stream()
                        .anyMatch(event -> event.op != null
                                && Throwable.class.isAssignableFrom(event.op.owner)
                                && event.op.name().endsWith("Message"));
    }

    /** A note says how a variant differs from the failing test, so a seed must do just what the test did. */
    private Seed slice(Source source, Event target, int first) throws Unusable {
        Slicer slicer = new Slicer(tests, target, source.test.access(), MOST_TEST_STEPS);
        if (slicer.withInputs() == null) {
            throw notRepeatable(slicer);
        }
        boolean hangs = target.thrown instanceof WorkBudget.Stop;
        Variant variant = slicer.withStaticEffects(first).withHistory();
        Replay run = replayer.replay(variant, hangs ? Seed.LEAST_ALLOWANCE : Seed.MOST_ALLOWANCE);
        if (hangs && !run.aborted) {
            throw notRepeatable(slicer);
        } else if (!hangs && !isFaithful(slicer, target, variant, run)) {
            variant = slicer.withEverything(first);
            run = replayer.replay(variant, Seed.MOST_ALLOWANCE);
            if (!isFaithful(slicer, target, variant, run)) {
                throw notRepeatable(slicer);
            }
        }
        if (run.lines.isEmpty()) {
            throw new Unusable("the call that it checks runs no line of the program");
        }
        return trimmed(variant, run, source);
    }

    /** An object or a common answer may agree by chance. Where a call was left out, the work must agree too. */
    private static boolean isFaithful(Slicer slicer, Event target, Variant variant, Replay run) {
        return run.repeats(target, variant)
                && (!slicer.isIncomplete() || !Replay.isCommon(run.answer) || run.judgedWork == target.work);
    }

    private static Unusable notRepeatable(Slicer slicer) {
        String obstacle = slicer.obstacle();
        return new Unusable(
                obstacle == null
                        ? "its calls give another result when they are repeated outside the test"
                        : "it uses " + obstacle + ", which a generated test cannot repeat");
    }

    /** Drops the calls whose results were only looked at, and as much idle set-up as it takes to be short. */
    private Seed trimmed(Variant variant, Replay run, Source source) {
        Trimmer trimmer = new Trimmer(replayer, Seed.allowanceAfter(run), variant, run);
        trimmer.drop(step -> step.role == Step.Role.VALUE, false);
        if (trimmer.variant.steps.size() > SHORT_STEPS) {
            trimmer.drop(step -> !RelevantSetUp.isSetting(step) && !RelevantSetUp.isMentioned(step, variant), true);
        }
        if (trimmer.variant.steps.size() > 2 * SHORT_STEPS) {
            trimmer.drop(step -> true, true);
        }
        Variant slice = trimmer.variant;
        Replay itsRun = trimmer.run;
        return new Seed(slice, trimmer.drop(step -> true, false).variant, itsRun, source.test.access(), source);
    }
}
