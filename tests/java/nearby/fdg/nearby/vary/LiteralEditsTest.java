package fdg.nearby.vary;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import fdg.nearby.seed.BorrowedLiterals;
import java.util.HashSet;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class LiteralEditsTest {
    @Test
    void anEditKeepsTheTypeAndOftenChangesTheValue() {
        LiteralEdits edits = new LiteralEdits(new BorrowedLiterals(), new Random(1));
        for (Object value :
                new Object[] {"", "a 12 \ud83d\ude00", 'x', (byte) 3, (short) 3, 3, 3L, 0.5f, 0.5, int.class}) {
            Set<Object> seen = new HashSet<>();
            for (int round = 0; round < 200; round++) {
                Object edited = edits.near(value);
                assertEquals(value.getClass(), edited.getClass());
                seen.add(edited);
            }
            assertTrue(seen.size() > 1, value.toString());
        }
        assertTrue(edits.near(TimeUnit.DAYS) instanceof TimeUnit);
    }
}
