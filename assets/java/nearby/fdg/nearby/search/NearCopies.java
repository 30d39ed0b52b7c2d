package fdg.nearby.search;

import fdg.nearby.replay.Replay;
import fdg.nearby.seed.Seed;
import fdg.nearby.variant.Variant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Knows the failing assertions, so that none is asked again in another guise: the user has answered it by running
 * the test. A near copy shares two of these with one: its inputs, its outcome, and the suspect lines that it runs.
 */
final class NearCopies {
    private static final class Original {
        final Seed seed;
        final Replay run;

        Original(Seed seed, Replay run) {
            this.seed = seed;
            this.run = run;
        }
    }

    private final Set<String> exactCopies = new HashSet<>();
    private final List<Original> originals = new ArrayList<>();

    /** {@code asserted} is the seed as it would be asked, which may look into its result; or null. */
    void add(Seed seed, Finding asserted) {
        exactCopies.add(seed.variant.key());
        originals.add(new Original(seed, seed.run));
        if (asserted != null) {
            originals.add(new Original(seed, asserted.run));
        }
    }

    boolean contains(Finding finding) {
        Variant variant = finding.variant;
        return finding.difference.isNone()
                || exactCopies.contains(variant.endingAt(variant.judged()).key())
                || originals.stream().anyMatch(original -> isNear(finding, original));
    }

    private static boolean isNear(Finding finding, Original original) {
        Replay run = finding.run;
        boolean sameInputs = finding.seed == original.seed && finding.difference.keepsInputs();
        boolean sameOutcome = run.answer.equals(original.run.answer) && run.message.equals(original.run.message);
        boolean sameLines = run.lines.equals(original.run.lines);
        // With the same lines, a variant that only lacks a step has nothing new to try.
        boolean onlyDrops = finding.seed == original.seed && finding.difference.onlyDrops;
        return sameLines ? sameInputs || sameOutcome || onlyDrops : sameInputs && sameOutcome;
    }
}
