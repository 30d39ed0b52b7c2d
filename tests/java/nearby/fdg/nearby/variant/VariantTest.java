package fdg.nearby.variant;

import static fdg.nearby.seed.Variants.counting;
import static fdg.nearby.seed.Variants.op;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertSame;

import java.util.Collections;
import org.junit.jupiter.api.Test;

class VariantTest {
    @Test
    void nothingIsLeftWithoutAStepThatTheLastNeeds() {
        Variant variant = counting("a");
        assertNull(variant.without(Collections.singleton(variant.step(0))));
    }

    @Test
    void theKeyIgnoresHowStepsAreNumbered() {
        Variant variant = counting("a", "b");
        assertEquals(
                counting("b").key(),
                variant.without(Collections.singleton(variant.step(1))).key());
        assertNotEquals(counting("a").key(), counting("b").key());
    }

    @Test
    void anObserverIsNotTheJudgedStep() {
        Variant variant = counting("a");
        assertSame(variant.last(), variant.observing(op("count"), 0).judged());
    }
}
