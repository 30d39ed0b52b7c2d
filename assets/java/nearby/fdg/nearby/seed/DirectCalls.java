package fdg.nearby.seed;

import fdg.nearby.record.Event;
import fdg.nearby.record.FailingTest;
import fdg.nearby.record.Trace;
import fdg.nearby.reflect.Access;
import fdg.nearby.reflect.Origin;
import fdg.nearby.replay.Replayer;
import fdg.nearby.replay.Run;
import fdg.nearby.replay.SuspectLines;
import fdg.nearby.replay.Trimmer;
import fdg.nearby.seed.Seed.Source;
import fdg.nearby.variant.Literals;
import fdg.nearby.variant.Variant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Makes seeds that call a suspect directly, with the arguments that it had within a failing run. */
final class DirectCalls {
    /** How many replays may go on the calls beneath one variant, the likeliest suspects first. */
    static final int FEW_REPLAYS = 300;

    static final int MANY_REPLAYS = 3000;

    private static final int MOST_STEPS = 60;
    private static final int SHORT_STEPS = 10;
    /** Each effect is a change of state that the reader must follow, in code that they may not know. */
    private static final int MOST_EFFECTS = 3;

    private static final int CALLS_PER_METHOD = 4;

    private final ClassLoader loader;
    private final Replayer replayer;
    private final SuspectLines suspects;

    DirectCalls(ClassLoader loader, Replayer replayer, SuspectLines suspects) {
        this.loader = loader;
        this.replayer = replayer;
        this.suspects = suspects;
    }

    List<Seed> beneath(Variant variant, Seed seed, int replays) {
        Trace deep = new Trace(loader, true);
        replayer.replay(variant, seed.allowance(), false, deep);
        List<Event> steps = new ArrayList<>(deep.events);
        steps.removeIf(event -> !event.byTest || event.site != null);
        int judged = variant.steps.indexOf(variant.judged());
        return within(deep, seed.source, judged < steps.size() ? steps.get(judged) : null, replays);
    }

    /** {@code judged}, which may be null, is the call that the user already knows to be wrong. */
    List<Seed> within(Trace deep, Source source, Event judged, int replays) {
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
                Seed seed = replayer.spent() < mostSpent ? seedOf(deep, event, source) : null;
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
    private Seed seedOf(Trace deep, Event call, Source source) {
        Access access = accessFor(call, source.test);
        Slicer slicer = new Slicer(deep, call, access, MOST_STEPS);
        if (slicer.withInputs() == null) {
            return null;
        }
        Variant variant = slicer.withStaticEffects(0).withHistory();
        long allowance = Seed.allowanceAfter(call.work);
        Run run = replayer.replay(variant, allowance);
        if (!run.repeats(call, variant) || Run.isCommon(run.answer) && run.judgedWork != call.work) {
            return null;
        }
        Trimmer trimmer = new Trimmer(replayer, allowance, variant, run)
                .drop(step -> !RelevantSetUp.isMentioned(step, variant), false);
        Variant core = trimmer.variant;
        boolean isShort = core.steps.size() <= SHORT_STEPS
                && trimmer.unneeded(step -> true).size() <= MOST_EFFECTS;
        return isShort ? new Seed(core, core, trimmer.run, access, source, call.ran) : null;
    }
}
