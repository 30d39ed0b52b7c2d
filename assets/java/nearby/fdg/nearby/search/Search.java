package fdg.nearby.search;

import fdg.nearby.replay.Replayer;
import fdg.nearby.replay.SuspectLines;
import fdg.nearby.replay.Trimmer;
import fdg.nearby.seed.BorrowedLiterals;
import fdg.nearby.seed.RelevantSetUp;
import fdg.nearby.seed.Seed;
import fdg.nearby.variant.Step;
import fdg.nearby.variant.Variant;
import fdg.nearby.vary.Mutator;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.Predicate;

/** Varies the seeds, and keeps the variant that is easiest to judge for each set of suspect lines. */
public final class Search {
    private static final int MOST_KEPT = 3000;
    /** Beyond this distance, a variant no longer reminds anyone of the failing test. */
    private static final double FARTHEST = 6;

    private static final int SHRINKS = 25;

    private final Replayer replayer;
    private final SuspectLines suspects;
    private final Random random;
    private final Mutator mutator;
    private final AssertionChooser assertions;

    private final List<Seed> seeds = new ArrayList<>();
    private final NearCopies nearCopies = new NearCopies();
    private final Set<String> tried = new HashSet<>();
    private final Map<BitSet, Finding> best = new LinkedHashMap<>();
    /** By number: each finding that was ever the easiest with its coverage. */
    private final List<Finding> findings = new ArrayList<>();
    /** The findings that the user called Incorrect. */
    private final List<Finding> incorrectFindings = new ArrayList<>();

    public Search(Replayer replayer, SuspectLines suspects, BorrowedLiterals borrowed, long seed) {
        this.replayer = replayer;
        this.suspects = suspects;
        random = new Random(seed);
        mutator = new Mutator(borrowed, suspects, random);
        assertions = new AssertionChooser(replayer);
    }

    public void add(Seed seed) {
        nearCopies.add(seed, assertions.complete(seed, seed.variant));
        best.values().removeIf(nearCopies::contains);
        seeds.add(seed);
    }

    public void follow(Finding incorrect) {
        incorrectFindings.add(incorrect);
    }

    public Finding numbered(int number) {
        return findings.get(number);
    }

    public Collection<Finding> best() {
        return best.values();
    }

    /** The time limit is a last resort: the count and the work are the same on every machine. */
    public void run(int tries, long millis) {
        long deadline = System.nanoTime() + millis * 1_000_000;
        long mostSpent = replayer.spent() + 2 * tries * Replayer.OVERHEAD;
        for (int done = 0; done < tries && !seeds.isEmpty(); done++) {
            if (replayer.spent() > mostSpent || replayer.isWornOut() || System.nanoTime() - deadline > 0) {
                return;
            }
            surviving(this::tryOne);
        }
    }

    private void tryOne() {
        int choice = random.nextInt(10);
        if (choice < 5 || findings.isEmpty()) {
            Seed seed = pick(seeds);
            attempt(seed, mutator.vary(seed.variant, seed));
        } else {
            Finding parent = choice < 7 && !incorrectFindings.isEmpty() ? pick(incorrectFindings) : likelyFinding();
            attempt(parent.seed, mutator.vary(parent.variant, parent.seed));
        }
    }

    /** Reflection fails on a class whose optional dependency is missing. That should cost one variant alone. */
    public static void surviving(Runnable work) {
        try {
            work.run();
        } catch (RuntimeException | LinkageError failure) {
            failure.printStackTrace();
        }
    }

    /** The easiest finding with the same coverage, after trying to shorten this one. */
    public Finding polished(Finding finding) {
        for (int shrinks = 0; shrinks < SHRINKS; shrinks++) {
            Finding current = best.getOrDefault(finding.run.lines, finding);
            attempt(current.seed, mutator.shrink(current.variant));
        }
        return best.getOrDefault(finding.run.lines, finding);
    }

    /** For a finding that cannot be asked about, so that another may take its place. */
    public void discard(Finding finding) {
        best.remove(finding.run.lines, finding);
    }

    private Finding likelyFinding() {
        Finding likeliest = pick(findings);
        for (int round = 0; round < 2; round++) {
            Finding other = pick(findings);
            if (suspects.weightOf(other.run.lines) / other.effort
                    > suspects.weightOf(likeliest.run.lines) / likeliest.effort) {
                likeliest = other;
            }
        }
        return likeliest;
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    /** {@code variant} may be null. */
    private void attempt(Seed seed, Variant variant) {
        Finding finding = variant == null || !tried.add(variant.key()) ? null : assertions.complete(seed, variant);
        if (finding == null || !isBetter(finding)) {
            return;
        }
        finding = trimmed(finding);
        if (isBetter(finding) && isEasy(finding)) {
            finding.run.results.clear();
            finding.number = findings.size();
            findings.add(finding);
            best.put(finding.run.lines, finding);
        }
    }

    /**
     * Set-up that the program ignores may show the fault, so it stays, unless it is of an object that the assertion
     * never meets. A variant that only drops steps keeps the rest: they are all that sets it apart.
     */
    private Finding trimmed(Finding finding) {
        Variant whole = finding.variant;
        Set<Integer> connected = whole.connectedToLast();
        Predicate<Step> droppable = step -> step.op.hasReceiver() && !connected.contains(step.id)
                || !finding.difference.onlyDrops
                        && !RelevantSetUp.isMentioned(step, whole)
                        && !RelevantSetUp.isSetting(step);
        Trimmer trimmer = new Trimmer(replayer, finding.seed.allowance(), whole, finding.run).drop(droppable, false);
        return trimmer.variant == whole ? finding : new Finding(finding.seed, trimmer.variant, trimmer.run);
    }

    private boolean isBetter(Finding finding) {
        Finding rival = best.get(finding.run.lines);
        return (rival == null ? best.size() < MOST_KEPT : finding.effort < rival.effort)
                && !nearCopies.contains(finding);
    }

    private static boolean isEasy(Finding finding) {
        return finding.difference.fitsInNote() && finding.difference.editing <= FARTHEST;
    }
}
