package shop;

import junit.framework.TestCase;

public class ThreeTest extends TestCase {
    public void testPrice() {
        assertEquals(10, Till.price(1));
    }

    public void testUnknownItem() {
        Till.price(9);
    }
}
