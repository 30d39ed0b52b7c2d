package shop;

import static org.junit.Assert.assertEquals;

import org.junit.Test;

public class TillTest {
    @Test
    public void amongHazards() throws InterruptedException {
        assertEquals("ten", Till.press(10, System.getenv("LEDGER")));
    }
}
