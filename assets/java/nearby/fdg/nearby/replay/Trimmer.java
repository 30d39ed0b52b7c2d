package fdg.nearby.replay;

import fdg.nearby.variant.Step;
import fdg.nearby.variant.Variant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/**
 * Drops the steps that make no difference to what a variant observes. They are more to read, and an answer of
 * Correct would clear their lines though nothing had checked them.
 */
public final class Trimmer {
    private static final int MOST_REPLAYS = 200;

    public Variant variant;
    public Replay run;

    private final Replayer replayer;
    private final long allowance;
    /** False where the result holds something that differs at each run, such as the time. */
    private final boolean contentsRepeat;

    public Trimmer(Replayer replayer, long allowance, Variant variant, Replay run) {
        this.replayer = replayer;
        this.allowance = allowance;
        this.variant = variant;
        this.run = run;
        contentsRepeat = !run.contents.isEmpty()
                && replayer.replay(variant, allowance).contents.equals(run.contents);
    }

    /** Tries ever smaller runs of the steps that no other needs. With {@code keepLines}, none of its lines may go. */
    public Trimmer drop(Predicate<Step> droppable, boolean keepLines) {
        int replays = 0;
        for (int size = unneeded(droppable).size(); size > 0; size /= 2) {
            List<Step> steps = unneeded(droppable);
            for (int start = 0; start < steps.size() && replays++ < MOST_REPLAYS; start += size) {
                Variant shorter = variant.without(steps.subList(start, Math.min(steps.size(), start + size)));
                Replay again = replayer.replay(shorter, allowance);
                if (again.agreesWith(run)
                        && (!contentsRepeat || again.contents.equals(run.contents))
                        && run.changedStatics.containsAll(again.changedStatics)
                        && (!keepLines || again.lines.equals(run.lines))) {
                    variant = shorter;
                    run = again;
                }
            }
        }
        return this;
    }

    /** Those of these steps whose results no other takes. */
    private List<Step> unneeded(Predicate<Step> droppable) {
        Set<Integer> needed = new HashSet<>();
        variant.steps.forEach(step -> needed.addAll(step.needs()));
        needed.add(variant.judged().id);
        List<Step> steps = new ArrayList<>(variant.steps);
        steps.removeIf(step -> step.role == Step.Role.OBSERVER || needed.contains(step.id) || !droppable.test(step));
        return steps;
    }
}
