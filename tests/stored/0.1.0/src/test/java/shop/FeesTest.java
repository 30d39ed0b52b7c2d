package shop;

import static org.junit.Assert.assertEquals;

import org.junit.Test;

public class FeesTest {
    @Test
    public void membersPayHalf() {
        assertEquals(15, Fees.total(3, true));
    }

    @Test
    public void onTime() {
        assertEquals(0, Fees.total(0, false));
    }
}
