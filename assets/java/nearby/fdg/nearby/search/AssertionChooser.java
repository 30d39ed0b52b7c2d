package fdg.nearby.search;

import fdg.nearby.reflect.Origin;
import fdg.nearby.replay.Replay;
import fdg.nearby.replay.Replayer;
import fdg.nearby.seed.Seed;
import fdg.nearby.variant.Literals;
import fdg.nearby.variant.Step;
import fdg.nearby.variant.Variant;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/** Replays a variant, and completes it into one that a person could be asked about. */
final class AssertionChooser {
    /** The JVM raises these when a method is given what it was never meant for, and no one can say if it should. */
    private static final List<Class<?>> MISUSE = Arrays.asList(
            NullPointerException.class,
            ClassCastException.class,
            ArrayIndexOutOfBoundsException.class,
            StringIndexOutOfBoundsException.class,
            NegativeArraySizeException.class,
            ArrayStoreException.class);

    private static final int LONGEST_ANSWER = 600;
    private static final int OBSERVERS_TRIED = 12;

    private final Replayer replayer;

    AssertionChooser(Replayer replayer) {
        this.replayer = replayer;
    }

    /** Null where there is no fair question in it. */
    Finding complete(Seed seed, Variant variant) {
        Replay run = replayer.replay(variant, seed.allowance());
        if (run.aborted || run.lines.isEmpty()) {
            return null;
        } else if (run.end != variant.last()) {
            return run.end.op.origin() == Origin.PROGRAM ? complete(seed, variant.endingAt(run.end)) : null;
        } else if (run.thrown != null) {
            return isFair(run.thrown, seed) && variant.last() == variant.judged() ? ifStable(seed, variant, run) : null;
        } else if (variant.last() != variant.judged()) {
            return dependsOnJudged(seed, variant, run) ? stated(seed, variant, run) : null;
        }
        boolean isVoid = variant.last().op.resultType() == void.class;
        Finding returned = isVoid ? null : stated(seed, variant, run);
        Finding observed = returned == null ? observed(seed, variant, run) : null;
        // That a call returns at all is worth asking only where the failing run's did not.
        if (isVoid && observed == null && (seed.run.thrown != null || seed.run.aborted)) {
            return ifStable(seed, variant, run);
        }
        return observed != null ? observed : returned;
    }

    /** The variant with the observer that shows the most, or null. */
    private Finding observed(Seed seed, Variant variant, Replay run) {
        List<Variant> ways = Observers.of(variant, run, seed.access);
        Finding best = null;
        for (Variant way : ways.subList(0, Math.min(ways.size(), OBSERVERS_TRIED))) {
            Replay seen = replayer.replay(way, seed.allowance());
            Finding finding = seen.finished(way) && seen.thrown == null ? stated(seed, way, seen) : null;
            if (finding != null && (best == null || shows(finding) > shows(best)) && dependsOnJudged(seed, way, seen)) {
                best = finding;
                // The whole object as text, which no getter betters.
                if (way == ways.get(0)
                        && way.steps.size() == variant.steps.size() + 1
                        && way.last().op.origin() == Origin.JDK) {
                    break;
                }
            }
        }
        return best;
    }

    /** How much an answer shows: most where the inputs can be seen in it. */
    private static int shows(Finding finding) {
        int shown = Replay.isCommon(finding.run.answer) ? 0 : 1;
        for (Step step : finding.variant.steps) {
            for (Object input : step.inputs) {
                String text =
                        input instanceof Step.Ref ? "" : Literals.source(input).replaceAll("^\\W+|\\W+$", "");
                shown += !text.isEmpty() && finding.run.answer.contains(text) ? 2 : 0;
            }
        }
        return shown;
    }

    /** A state that is the same without the judged call says nothing of that call. */
    private boolean dependsOnJudged(Seed seed, Variant variant, Replay run) {
        Variant without = variant.without(Collections.singleton(variant.judged()));
        return without == null
                || !replayer.replay(without, seed.allowance()).answer.equals(run.answer);
    }

    private static Finding stated(Seed seed, Variant variant, Replay run) {
        Object value = run.result();
        return Replay.isAssertable(value) && seed.access.allowsLiteral(value) ? ifStable(seed, variant, run) : null;
    }

    private static boolean isFair(Throwable thrown, Seed seed) {
        boolean misuse = thrown instanceof Error || MISUSE.contains(thrown.getClass());
        return !misuse || seed.source.test.threw(thrown.getClass());
    }

    private static Finding ifStable(Seed seed, Variant variant, Replay run) {
        boolean unstable = run.showsIdentity() || run.usedFixedClock;
        boolean leaks = !seed.run.changedStatics.containsAll(run.changedStatics);
        return unstable || leaks || run.answer.length() > LONGEST_ANSWER ? null : new Finding(seed, variant, run);
    }
}
