package shop;

import junit.framework.TestCase;

public class OldTest extends TestCase {
    public void testWithoutTheProgram() {
        fail("left to do");
    }

    public void testMessage() {
        try {
            Prices.parse("$x");
            fail();
        } catch (IllegalArgumentException expected) {
            assertEquals("not a price: $x", expected.getMessage());
        }
    }

    public void testExpectsAnException() {
        try {
            Prices.parse("3.505");
            fail();
        } catch (IllegalArgumentException expected) {
            assertNotNull(expected.getMessage());
        }
    }
}
