package fdg.nearby.search;

import static fdg.nearby.seed.Variants.counting;
import static fdg.nearby.seed.Variants.op;
import static fdg.nearby.seed.Variants.replay;
import static fdg.nearby.seed.Variants.seed;
import static fdg.nearby.seed.Variants.step;
import static fdg.nearby.seed.Variants.summing;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import fdg.nearby.replay.Replay;
import fdg.nearby.seed.Seed;
import fdg.nearby.variant.Variant;
import org.junit.jupiter.api.Test;

class NearCopiesTest {
    private static final int FAILING_LINE = 1;
    private static final int OTHER_LINE = 2;

    private static boolean isNearCopy(Variant failing, Variant variant, int line) {
        Seed seed = seed(failing);
        seed.run.lines.set(FAILING_LINE);
        NearCopies copies = new NearCopies();
        copies.add(seed, null);
        Replay run = replay(variant);
        run.lines.set(line);
        return copies.contains(new Finding(seed, variant, run));
    }

    @Test
    void otherInputsNeedAnotherOutcomeOrOtherLines() {
        assertTrue(isNearCopy(summing(1, 2), summing(2, 1), FAILING_LINE));
        assertFalse(isNearCopy(summing(1, 2), summing(2, 1), OTHER_LINE));
        assertFalse(isNearCopy(summing(1, 2), summing(1, 3), FAILING_LINE));
    }

    @Test
    void anotherOverloadWithTheSameOutcomeIsANearCopyWhateverItRuns() {
        Variant failing = counting("a");
        assertTrue(isNearCopy(failing, failing.replacing(step(0, op("<init>", boolean.class), true)), OTHER_LINE));
    }
}
