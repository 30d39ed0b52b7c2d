package fdg.nearby.search;

import fdg.nearby.reflect.Operation;
import fdg.nearby.reflect.Origin;
import fdg.nearby.replay.Replay;
import fdg.nearby.seed.Seed;
import fdg.nearby.variant.Literals;
import fdg.nearby.variant.Step;
import fdg.nearby.variant.Variant;

/** A variant that could be asked about, and what it did. */
public final class Finding {
    /** What a variant's assertion looks at. */
    public enum Observation {
        RESULT,
        STATE,
        EXCEPTION,
        /** Only that the call returns. */
        NOTHING
    }

    /** A text that is no longer than this is taken in at a glance. */
    private static final int GLANCE = 24;
    /** Added effort for a variant that throws where the seed returned, or the reverse, or that varies the expected value. */
    private static final int UNLIKE = 4;

    public final Seed seed;
    public final Variant variant;
    public final Replay run;
    public final Difference difference;
    /**
     * What it costs to judge: its length, and how far it is from the failing run. The nearer variant is also the
     * likelier to show the fault if it runs the faulty lines.
     */
    public final double effort;

    /** How fdg names it. Given once it is the easiest variant with its coverage. */
    public int number;

    Finding(Seed seed, Variant variant, Replay run) {
        this.seed = seed;
        this.variant = variant;
        this.run = run;
        difference = new Difference(seed, variant);
        double distance = difference.editing + 1.5 * difference.drops;
        double unlike = (run.throwsAs(seed.run) ? 0 : UNLIKE) + (seed.source.wasExpected ? UNLIKE : 0);
        effort = lengthOf(variant, run) + distance + unlike;
    }

    /** About 1 for each call, and for each glance that a long value takes. */
    private static double lengthOf(Variant variant, Replay run) {
        double length = run.thrown != null ? 0 : beyondGlance(run.answer.length());
        for (Step step : variant.steps) {
            length += step.op.isInvocation() ? 1 : 0.3;
            length += step.op.kind == Operation.Kind.ARRAY
                    ? beyondGlance(step.inputs.size() * (step.op.owner == byte[].class ? 1 : 4))
                    : 0;
            for (Object input : step.inputs) {
                length += input instanceof String
                        ? beyondGlance(Literals.source(input).length())
                        : 0;
            }
        }
        return length;
    }

    private static double beyondGlance(int characters) {
        return Math.max(0, characters - GLANCE) / (double) GLANCE;
    }

    public Observation observation() {
        if (run.thrown != null) {
            return Observation.EXCEPTION;
        } else if (variant.last().op.resultType() == void.class) {
            return Observation.NOTHING;
        }
        boolean isText = variant.last().op.origin() == Origin.JDK
                && variant.last().needs().contains(variant.judged().id);
        return variant.last() == variant.judged() || isText ? Observation.RESULT : Observation.STATE;
    }
}
