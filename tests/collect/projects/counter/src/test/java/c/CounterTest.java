package c;

import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.api.Test;

class CounterTest {
    @Test
    void three() {
        assertEquals(6, Counter.twice(3));
    }
}
