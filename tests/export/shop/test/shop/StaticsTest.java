package shop;

import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.api.Test;

class StaticsTest {
    @Test
    void counts() {
        assertEquals(5, Basket.dozens(60));
    }

    @Test
    void signs() {
        int length = Basket.headerLength();
        Basket.check(1);
        assertEquals(18, length);
    }
}
