package fdg.nearby;

/** A variant that could be asked about, and what it did. */
final class Find {
    /** A text that is no longer than this is taken in at a glance. */
    private static final int GLANCE = 24;
    /** For one that is on the other side of the failure from the start. */
    private static final int UNLIKE = 4;

    final Seed seed;
    final Variant variant;
    final Run run;
    final Difference difference;
    /** About 1 for each call, and for each glance that a long value takes. */
    final double length;
    /**
     * What it costs to judge: its length, and how far it is from the failing run. The nearer variant is also the
     * likelier to show the fault if it runs the faulty lines.
     */
    final double effort;

    /** Given once it is the best of its coverage. */
    int number;

    Find(Seed seed, Variant variant, Run run) {
        this.seed = seed;
        this.variant = variant;
        this.run = run;
        difference = new Difference(seed, variant);
        length = lengthOf(variant, run);
        double distance = difference.editing + 1.5 * difference.drops;
        double unlike = (run.throwsAs(seed.run) ? 0 : UNLIKE) + (seed.source.wasExpected ? UNLIKE : 0);
        effort = length + distance + unlike + (seed.cutIn == null ? 0 : strangeness());
    }

    /** The program's insides are less familiar than what its tests call, most of all in the middle of their work. */
    private double strangeness() {
        Access outsider = new Access("");
        long hidden =
                variant.steps.stream().filter(step -> !outsider.allows(step.op)).count();
        // A bare "true" after much set-up checks little of what ran.
        return 0.5 * hidden + (Run.isCommon(run.answer) ? 0.5 * (variant.steps.size() - 1) : 0);
    }

    private static double lengthOf(Variant variant, Run run) {
        double length = run.thrown != null ? 0 : beyondGlance(run.answer.length());
        for (Step step : variant.steps) {
            length += step.op.isInvocation() ? 1 : 0.3;
            length += step.op.kind == Op.Kind.ARRAY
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

    /** What its assertion looks at. */
    String observation() {
        if (run.thrown != null) {
            return "exception";
        } else if (variant.last().op.resultType() == void.class) {
            return "nothing";
        }
        boolean isText = variant.last().op.origin() == Origin.JDK
                && variant.last().needs().contains(variant.subject().id);
        return variant.last() == variant.subject() || isText ? "result" : "state";
    }
}
