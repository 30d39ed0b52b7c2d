package fdg;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.api.Test;

class CoverageTest {
    @Test
    void takingTheLinesClearsThem() {
        Probe.take();
        Probe.HITS[9] = 1;
        Probe.hitAll(2, 4);
        assertArrayEquals(new int[] {2, 3, 9}, Probe.take());
        assertArrayEquals(new int[0], Probe.take());
    }

    @Test
    void linesAreSentAsHalfOpenRanges() {
        assertEquals("0-2,5-6", Wire.ranges(new int[] {0, 1, 5}));
        assertEquals("", Wire.ranges(new int[0]));
    }
}
