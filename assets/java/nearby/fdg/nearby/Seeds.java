package fdg.nearby;

import fdg.nearby.Seed.Source;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Makes seeds: from what a failing test does, and from the calls that reach suspects while it does so. */
final class Seeds {
    /** Why a failing test gave no seed. */
    static final class Unusable extends Exception {
        private static final long serialVersionUID = 1L;

        Unusable(String reason) {
            super(reason);
        }
    }

    private static final long TEST_MILLIS = 10_000;
    private static final int MOST_TEST_STEPS = 2000;
    private static final int MOST_CUT_STEPS = 60;
    private static final int SHORT_STEPS = 10;
    /** Each is a change of state that the reader must follow, in code that they may not know. */
    private static final int MOST_CUT_EFFECTS = 3;
    /** How many replays the cuts beneath one variant may take, the likeliest suspects first. */
    private static final int QUICK_CUTTING = 300;

    private static final int FULL_CUTTING = 3000;

    private static final int CALLS_PER_METHOD = 4;

    private final Loader loader;
    private final Replayer replayer;
    private final Suspects suspects;
    private final Dictionary dictionary;
    private final Trace tests;
    private final List<Seed> shallow = new ArrayList<>();

    Seeds(Loader loader, Replayer replayer, Suspects suspects, Dictionary dictionary) {
        this.loader = loader;
        this.replayer = replayer;
        this.suspects = suspects;
        this.dictionary = dictionary;
        tests = new Trace(loader, false);
    }

    /** The test's own slices come first. Never empty. */
    List<Seed> from(FailingTest test) throws Unusable {
        int first = tests.nextTest();
        test.failure = replayer.record(() -> test.run(loader), tests, TEST_MILLIS);
        if (test.failure == null) {
            throw new Unusable("it passes when it runs alone, so it may depend on another test");
        }
        List<Event> events = tests.events.subList(first, tests.events.size());
        events.stream().filter(Event::runsProgram).forEach(dictionary::borrowFrom);
        List<Event> targets = tests.isFull() ? Collections.emptyList() : Targets.of(tests, first, test.failure);

        List<Seed> seeds = new ArrayList<>();
        for (Event target : targets) {
            Seed seed = slice(new Source(test, target != targets.get(0), readsMessage(target)), target, first);
            if (seed != null) {
                seeds.add(seed);
            }
        }
        for (Seed seed : new ArrayList<>(seeds)) {
            seeds.addAll(beneath(seed.variant, seed, QUICK_CUTTING));
            shallow.add(seed);
        }
        if (seeds.isEmpty()) {
            Trace deep = new Trace(loader, true);
            replayer.record(() -> test.run(loader), deep, TEST_MILLIS);
            seeds.addAll(cutIns(deep, new Source(test, false, false), null, FULL_CUTTING));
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
    List<Seed> beneath(Variant variant, Seed seed) {
        return beneath(variant, seed, FULL_CUTTING);
    }

    /** The direct calls that {@link #from} had no time for, and again those that it had. */
    List<Seed> deeper() {
        List<Seed> seeds = new ArrayList<>();
        shallow.forEach(seed -> Search.surviving(() -> seeds.addAll(beneath(seed.variant, seed))));
        shallow.clear();
        return seeds;
    }

    private List<Seed> beneath(Variant variant, Seed seed, int replays) {
        Trace deep = new Trace(loader, true);
        replayer.replay(variant, seed.allowance(), false, deep);
        List<Event> steps = new ArrayList<>(deep.events);
        steps.removeIf(event -> !event.byTest || event.site != null);
        int subject = variant.steps.indexOf(variant.subject());
        return cutIns(deep, seed.source, subject < steps.size() ? steps.get(subject) : null, replays);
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
        if (slicer.makings() == null) {
            return null;
        }
        boolean hangs = target.thrown instanceof Meter.Stop;
        Variant variant = slicer.withStaticEffects(first).withHistory();
        Run run = replayer.replay(variant, hangs ? Seed.LEAST_ALLOWANCE : Seed.MOST_ALLOWANCE);
        if (!hangs && !repeats(target, variant, run)) {
            Variant whole = slicer.withEverything(first);
            Run wholeRun = replayer.replay(whole, Seed.MOST_ALLOWANCE);
            if (repeats(target, whole, wholeRun)) {
                variant = whole;
                run = wholeRun;
            } else if (!run.finished(variant)) {
                return null;
            }
        }
        return run.lines.isEmpty() ? null : trimmed(variant, run, source);
    }

    private static boolean repeats(Event event, Variant variant, Run run) {
        if (!run.finished(variant)) {
            return false;
        }
        // An array may have changed since, and what was thrown is unknown if no recorded code caught it.
        boolean unknown = event.failed ? event.thrown == null : !Literals.is(event.result);
        return unknown
                ? event.failed == (run.thrown != null)
                : run.answer.equals(Run.describe(event.result, event.thrown));
    }

    /** {@code judged}, which may be null, is the call that the user already knows to be wrong. */
    private List<Seed> cutIns(Trace deep, Source source, Event judged, int replays) {
        Map<String, List<Event>> calls = new LinkedHashMap<>();
        for (Event event : deep.events) {
            if (event != judged
                    && event.runsProgram()
                    && event.op.isInvocation()
                    && suspects.contains(event.ran.key())) {
                calls.computeIfAbsent(event.ran.key(), key -> new ArrayList<>()).add(event);
            }
        }
        List<List<Event>> methods = new ArrayList<>(calls.values());
        methods.removeIf(events ->
                events.stream().noneMatch(event -> accessFor(event, source.test).allows(event.op)));
        Collections.reverse(methods);
        methods.sort(Comparator.comparingDouble(events -> -suspects.weightOf(events.get(0).ran)));
        long mostSpent = replayer.spent() + replays * Replayer.OVERHEAD;
        List<Seed> seeds = new ArrayList<>();
        for (List<Event> events : methods) {
            for (Event event : unlike(events)) {
                Seed seed = replayer.spent() < mostSpent ? cutIn(deep, event, source) : null;
                if (seed != null) {
                    seeds.add(seed);
                }
            }
        }
        return seeds;
    }

    /** A few calls that differ in their work or their answer. The latest are the nearest to the failure. */
    private static List<Event> unlike(List<Event> calls) {
        List<Event> unlike = new ArrayList<>();
        Set<String> kinds = new HashSet<>();
        for (int index = calls.size() - 1; index >= 0 && unlike.size() < CALLS_PER_METHOD; index--) {
            Event call = calls.get(index);
            if (kinds.add(call.work + (Literals.is(call.result) ? Run.describe(call.result, call.thrown) : ""))) {
                unlike.add(call);
            }
        }
        return unlike;
    }

    private static Access accessFor(Event call, FailingTest test) {
        return call.op.origin() == Origin.PROGRAM ? Access.beside(call.op.member.getDeclaringClass()) : test.access();
    }

    /** Null unless a short test makes the call do just what it did. */
    private Seed cutIn(Trace deep, Event call, Source source) {
        Access access = accessFor(call, source.test);
        Slicer slicer = new Slicer(deep, call, access, MOST_CUT_STEPS);
        if (slicer.makings() == null) {
            return null;
        }
        Variant variant = slicer.withStaticEffects(0).withHistory();
        long allowance = Seed.allowanceAfter(call.work);
        Run run = replayer.replay(variant, allowance);
        if (!repeats(call, variant, run) || Run.isCommon(run.answer) && run.subjectWork != call.work) {
            return null;
        }
        Trimmer trimmer =
                new Trimmer(replayer, allowance, variant, run).drop(step -> !Context.isMentioned(step, variant), false);
        Variant core = trimmer.variant;
        boolean isShort = core.steps.size() <= SHORT_STEPS
                && trimmer.unneeded(step -> true).size() <= MOST_CUT_EFFECTS;
        return isShort ? new Seed(core, core, trimmer.run, access, source, call.ran) : null;
    }

    /** Drops the calls whose results were only looked at, and as much idle set-up as it takes to be short. */
    private Seed trimmed(Variant variant, Run run, Source source) {
        Trimmer trimmer = new Trimmer(replayer, Seed.allowanceAfter(run), variant, run);
        trimmer.drop(step -> step.role == Step.Role.VALUE, false);
        if (trimmer.variant.steps.size() > SHORT_STEPS) {
            trimmer.drop(step -> !Context.isSetting(step) && !Context.isMentioned(step, variant), true);
        }
        if (trimmer.variant.steps.size() > 2 * SHORT_STEPS) {
            trimmer.drop(step -> true, true);
        }
        Variant slice = trimmer.variant;
        Run itsRun = trimmer.run;
        return new Seed(slice, trimmer.drop(step -> true, false).variant, itsRun, source.test.access(), source, null);
    }
}
