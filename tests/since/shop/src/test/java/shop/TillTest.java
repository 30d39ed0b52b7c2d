package shop;

import static org.junit.Assert.assertEquals;

import org.junit.Test;

public class TillTest {
    @Test
    public void total() {
        assertEquals(112, Till.total(2, 50));
    }
}
