package fdg.nearby.replay;

import static fdg.nearby.seed.Variants.LEDGER;
import static fdg.nearby.seed.Variants.REPLAYER;
import static fdg.nearby.seed.Variants.counting;
import static fdg.nearby.seed.Variants.of;
import static fdg.nearby.seed.Variants.op;
import static fdg.nearby.seed.Variants.replay;
import static fdg.nearby.seed.Variants.step;
import static org.junit.jupiter.api.Assertions.assertEquals;

import fdg.nearby.variant.Variant;
import org.junit.jupiter.api.Test;

class TrimmerTest {
    @Test
    void onlyTheStepsThatTheAnswerDependsOnStay() {
        Variant padded = of(
                step(0, op("<init>")),
                step(1, op("ignore", int.class), LEDGER, 7),
                step(2, op("add", String.class), LEDGER, "a"),
                step(3, op("ignore", int.class), LEDGER, 8),
                step(4, op("count"), LEDGER));
        Trimmer trimmer = new Trimmer(REPLAYER, Long.MAX_VALUE, padded, replay(padded)).drop(step -> true, false);
        assertEquals(counting("a").key(), trimmer.variant.key());
    }

    @Test
    void aStepStaysIfOnlyTheContentsOfTheResultShowIt() {
        Variant copying = counting("a").replacing(step(2, op("copy"), LEDGER));
        Trimmer trimmer = new Trimmer(REPLAYER, Long.MAX_VALUE, copying, replay(copying)).drop(step -> true, false);
        assertEquals(copying.key(), trimmer.variant.key());
    }
}
