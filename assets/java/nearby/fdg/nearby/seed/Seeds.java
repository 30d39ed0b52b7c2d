package fdg.nearby.seed;

import fdg.nearby.guard.WorkBudget;
import fdg.nearby.record.Event;
import fdg.nearby.record.FailingTest;
import fdg.nearby.record.Trace;
import fdg.nearby.replay.Replayer;
import fdg.nearby.replay.Run;
import fdg.nearby.replay.SuspectLines;
import fdg.nearby.replay.Trimmer;
import fdg.nearby.search.Search;
import fdg.nearby.seed.Seed.Source;
import fdg.nearby.variant.Step;
import fdg.nearby.variant.Variant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Makes seeds: from what a failing test does, and from the calls that reach suspects while it does so. */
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
    private final DirectCalls directCalls;
    private final BorrowedLiterals borrowed;
    private final Trace tests;
    private final List<Seed> shallow = new ArrayList<>();

    public Seeds(ClassLoader loader, Replayer replayer, SuspectLines suspects, BorrowedLiterals borrowed) {
        this.loader = loader;
        this.replayer = replayer;
        directCalls = new DirectCalls(loader, replayer, suspects);
        this.borrowed = borrowed;
        tests = new Trace(loader, false);
    }

    /** The test's own slices come first. Never empty. */
    public List<Seed> from(FailingTest test) throws Unusable {
        int first = tests.nextTest();
        test.failure = replayer.record(() -> test.run(loader), tests, TEST_MILLIS);
        if (test.failure == null) {
            throw new Unusable("it passes when it runs alone, so it may depend on another test");
        }
        List<Event> events = tests.events.subList(first, tests.events.size());
        events.stream().filter(Event::runsProgram).forEach(borrowed::borrowFrom);
        List<Event> targets = tests.isFull() ? Collections.emptyList() : JudgedCalls.of(tests, first, test.failure);

        List<Seed> seeds = new ArrayList<>();
        for (Event target : targets) {
            Seed seed = slice(new Source(test, target != targets.get(0), readsMessage(target)), target, first);
            if (seed != null) {
                seeds.add(seed);
            }
        }
        for (Seed seed : new ArrayList<>(seeds)) {
            seeds.addAll(directCalls.beneath(seed.variant, seed, DirectCalls.FEW_REPLAYS));
            shallow.add(seed);
        }
        if (seeds.isEmpty()) {
            Trace deep = new Trace(loader, true);
            replayer.record(() -> test.run(loader), deep, TEST_MILLIS);
            seeds.addAll(directCalls.within(deep, new Source(test, false, false), null, DirectCalls.MANY_REPLAYS));
        }
        if (seeds.isEmpty()) {
            throw new Unusable(
                    events.stream().noneMatch(Event::runsProgram)
                            ? "it calls nothing in the program before it fails with "
                                    + test.failure.getClass().getName()
                            : "its calls need what a plain test cannot repeat: a lambda, a private class, a file or a connection");
        }
        return seeds;
    }

    /** Direct calls of the suspects that a variant of this seed reaches. */
    public List<Seed> beneath(Variant variant, Seed seed) {
        return directCalls.beneath(variant, seed, DirectCalls.MANY_REPLAYS);
    }

    /** The direct calls that {@link #from} had no time for, and again those that it had. */
    public List<Seed> deeper() {
        List<Seed> seeds = new ArrayList<>();
        shallow.forEach(seed -> Search.surviving(() -> seeds.addAll(beneath(seed.variant, seed))));
        shallow.clear();
        return seeds;
    }

    private boolean readsMessage(Event target) {
        return target.failed
                && tests.events.subList(target.index, tests.events.size()).stream()
                        .anyMatch(event -> event.op != null
                                && Throwable.class.isAssignableFrom(event.op.owner)
                                && event.op.name().endsWith("Message"));
    }

    private Seed slice(Source source, Event target, int first) {
        Slicer slicer = new Slicer(tests, target, source.test.access(), MOST_TEST_STEPS);
        if (slicer.withInputs() == null) {
            return null;
        }
        boolean hangs = target.thrown instanceof WorkBudget.Stop;
        Variant variant = slicer.withStaticEffects(first).withHistory();
        Run run = replayer.replay(variant, hangs ? Seed.LEAST_ALLOWANCE : Seed.MOST_ALLOWANCE);
        if (!hangs && !run.repeats(target, variant)) {
            Variant whole = slicer.withEverything(first);
            Run wholeRun = replayer.replay(whole, Seed.MOST_ALLOWANCE);
            if (wholeRun.repeats(target, whole)) {
                variant = whole;
                run = wholeRun;
            } else if (!run.finished(variant)) {
                return null;
            }
        }
        return run.lines.isEmpty() ? null : trimmed(variant, run, source);
    }

    /** Drops the calls whose results were only looked at, and as much idle set-up as it takes to be short. */
    private Seed trimmed(Variant variant, Run run, Source source) {
        Trimmer trimmer = new Trimmer(replayer, Seed.allowanceAfter(run), variant, run);
        trimmer.drop(step -> step.role == Step.Role.VALUE, false);
        if (trimmer.variant.steps.size() > SHORT_STEPS) {
            trimmer.drop(step -> !RelevantSetUp.isSetting(step) && !RelevantSetUp.isMentioned(step, variant), true);
        }
        if (trimmer.variant.steps.size() > 2 * SHORT_STEPS) {
            trimmer.drop(step -> true, true);
        }
        Variant slice = trimmer.variant;
        Run itsRun = trimmer.run;
        return new Seed(slice, trimmer.drop(step -> true, false).variant, itsRun, source.test.access(), source, null);
    }
}
