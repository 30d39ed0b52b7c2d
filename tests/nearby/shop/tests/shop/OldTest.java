package shop;

import junit.framework.TestCase;

public class OldTest extends TestCase {
    public void testExpectsAnException() {
        try {
            Prices.parse("3.505");
            fail();
        } catch (IllegalArgumentException expected) {
            assertNotNull(expected.getMessage());
        }
    }
}
