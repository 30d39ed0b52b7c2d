package fdg.nearby;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;

/** Varies the seeds, and keeps the variant that is easiest to judge for each set of suspect lines. */
final class Search {
    private static final int MOST_KEPT = 3000;
    /** Beyond this distance, a variant no longer reminds anyone of the failing test. */
    private static final double FARTHEST = 6;
    /** A variant of a test is familiar however long it is. A call from inside the run is not. */
    private static final double LONGEST_CUT_IN = 8;

    private static final int SHRINKS = 25;

    private final Replayer replayer;
    private final Suspects suspects;
    private final Random random;
    private final Mutator mutator;
    private final Judge judge;

    private final List<Seed> tests = new ArrayList<>();
    private final List<Seed> cutIns = new ArrayList<>();
    /** The failing assertions themselves, without any observers. */
    private final Set<String> forbidden = new HashSet<>();

    private final Set<String> tried = new HashSet<>();
    private final Map<BitSet, Find> best = new LinkedHashMap<>();
    /** By number: each that was ever the best of its coverage. */
    private final List<Find> finds = new ArrayList<>();
    /** Those that the user called Incorrect. */
    private final List<Find> leads = new ArrayList<>();

    Search(Replayer replayer, Suspects suspects, Dictionary dictionary, long seed) {
        this.replayer = replayer;
        this.suspects = suspects;
        random = new Random(seed);
        mutator = new Mutator(dictionary, suspects, random);
        judge = new Judge(replayer);
    }

    /** A test's own slices must come before the calls beneath them. */
    void add(Seed seed) {
        String key = seed.variant.key();
        if (seed.cutIn == null) {
            forbidden.add(key);
            best.values().removeIf(this::isForbidden);
            tests.add(seed);
        } else if (!forbidden.contains(key) && !tried.contains(key)) {
            cutIns.add(seed);
            surviving(() -> attempt(seed, seed.variant));
        }
    }

    void follow(Find incorrect) {
        leads.add(incorrect);
    }

    Find numbered(int number) {
        return finds.get(number);
    }

    Collection<Find> best() {
        return best.values();
    }

    /** The time limit is a last resort: the count and the work are the same on every machine. */
    void run(int tries, long millis) {
        long deadline = System.nanoTime() + millis * 1_000_000;
        long mostSpent = replayer.spent() + 2 * tries * Replayer.OVERHEAD;
        for (int done = 0; done < tries && !(tests.isEmpty() && cutIns.isEmpty()); done++) {
            if (replayer.spent() > mostSpent || replayer.isWornOut() || System.nanoTime() - deadline > 0) {
                return;
            }
            surviving(this::tryOne);
        }
    }

    private void tryOne() {
        int choice = random.nextInt(10);
        if (choice < 5 || finds.isEmpty()) {
            Seed seed = tests.isEmpty() || choice >= 3 && !cutIns.isEmpty() ? likelyCutIn() : pick(tests);
            attempt(seed, mutator.vary(seed.variant, seed));
        } else {
            Find parent = choice < 7 && !leads.isEmpty() ? pick(leads) : likelyFind();
            attempt(parent.seed, mutator.vary(parent.variant, parent.seed));
        }
    }

    /** Reflection fails on a class whose optional dependency is missing. That should cost one variant alone. */
    static void surviving(Runnable work) {
        try {
            work.run();
        } catch (RuntimeException | LinkageError failure) {
            failure.printStackTrace();
        }
    }

    /** The best of its coverage, after trying to shorten it. */
    Find polished(Find find) {
        for (int shrinks = 0; shrinks < SHRINKS; shrinks++) {
            Find current = best.getOrDefault(find.run.lines, find);
            attempt(current.seed, mutator.shrink(current.variant));
        }
        return best.getOrDefault(find.run.lines, find);
    }

    /** It cannot be asked about, so another may take its place. */
    void discard(Find find) {
        best.remove(find.run.lines, find);
    }

    private Seed likelyCutIn() {
        Seed one = pick(cutIns);
        Seed other = pick(cutIns);
        return suspects.weightOf(one.cutIn) >= suspects.weightOf(other.cutIn) ? one : other;
    }

    private Find likelyFind() {
        Find likeliest = pick(finds);
        for (int round = 0; round < 2; round++) {
            Find other = pick(finds);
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
        Find find = variant == null || !tried.add(variant.key()) ? null : judge.complete(seed, variant);
        if (find == null || !isBetter(find)) {
            return;
        }
        // While nothing else has changed, the idle steps that remain are what tells one such variant from another.
        if (seed.cutIn != null || !find.difference.onlyDrops) {
            Variant whole = find.variant;
            Trimmer trimmer = new Trimmer(replayer, seed.allowance(), whole, find.run)
                    .drop(
                            step -> !Context.isMentioned(step, whole)
                                    && (seed.cutIn != null || !Context.isSetting(step)),
                            false);
            find = trimmer.variant == find.variant ? find : new Find(seed, trimmer.variant, trimmer.run);
        }
        if (isBetter(find) && isEasy(find)) {
            find.run.results.clear();
            find.number = finds.size();
            finds.add(find);
            best.put(find.run.lines, find);
        }
    }

    private boolean isBetter(Find find) {
        Find rival = best.get(find.run.lines);
        boolean sameQuestion =
                find.seed.cutIn == null && find.difference.onlyDrops && find.run.lines.equals(find.seed.run.lines);
        return !sameQuestion
                && (rival == null ? best.size() < MOST_KEPT : find.effort < rival.effort)
                && !isForbidden(find);
    }

    private static boolean isEasy(Find find) {
        return find.difference.isTold()
                && find.difference.editing <= FARTHEST
                && (find.seed.cutIn == null || find.length <= LONGEST_CUT_IN);
    }

    private boolean isForbidden(Find find) {
        return forbidden.contains(find.variant.endingAt(find.variant.subject()).key());
    }
}
