package fdg.nearby.source;

import static fdg.nearby.seed.Variants.counting;
import static fdg.nearby.seed.Variants.of;
import static fdg.nearby.seed.Variants.op;
import static fdg.nearby.seed.Variants.replay;
import static fdg.nearby.seed.Variants.seed;
import static fdg.nearby.seed.Variants.step;
import static org.junit.jupiter.api.Assertions.assertEquals;

import fdg.nearby.variant.Variant;
import java.util.Arrays;
import org.junit.jupiter.api.Test;

class TestBodyTest {
    private static void assertWritten(Variant variant, String... lines) {
        assertEquals(Arrays.asList(lines), new TestBody(variant, replay(variant), seed(variant)).lines);
    }

    @Test
    void onlyAValueThatIsUsedTwiceGetsAVariable() {
        assertWritten(counting(), "assertEquals(0, new Ledger().count());");
        assertWritten(
                counting("a"),
                "Ledger ledger = new Ledger();",
                "ledger.add(\"a\");",
                "assertEquals(1, ledger.count());");
    }

    @Test
    void anArgumentIsCastOnlyWhereAnotherOverloadWouldWin() {
        assertWritten(of(step(0, op("show", String.class), "a")), "assertEquals(\"text\", Ledger.show(\"a\"));");
        assertWritten(
                of(step(0, op("show", Object.class), "a")), "assertEquals(\"object\", Ledger.show((Object) \"a\"));");
    }

    @Test
    void anExceptionIsExpectedWithItsMessageAsAComment() {
        Variant empty = counting("");
        assertWritten(
                empty.endingAt(empty.step(1)),
                "try {",
                "    new Ledger().add(\"\");",
                "    fail(\"Expecting exception: IllegalArgumentException\");",
                "} catch (IllegalArgumentException expected) {",
                "    // empty",
                "}");
    }
}
