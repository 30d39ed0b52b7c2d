package fdg.nearby.search;

import static org.junit.jupiter.api.Assertions.assertTrue;

import org.junit.jupiter.api.Test;

class LiteralDistanceTest {
    private static void assertNearer(Object was, Object near, Object far) {
        assertTrue(LiteralDistance.between(was, near) < LiteralDistance.between(was, far), near + " and " + far);
    }

    @Test
    void aSmallStepIsNearerThanALargeOne() {
        assertNearer(100, 101, 1000);
        assertNearer("1800-02-20", "1800-02-21", "1900-03-21");
    }

    @Test
    void textThatLosesABracketIsFar() {
        assertNearer("f(ab)", "f(a)", "f(ab");
    }
}
