package hall;

import org.junit.BeforeClass;
import org.junit.Test;
import org.junit.runner.RunWith;
import org.junit.runners.Suite;

@RunWith(Suite.class)
@Suite.SuiteClasses({AllTests.Seats.class, AllTests.Draws.class})
public class AllTests {
    @BeforeClass
    public static void open() {
        Hall.book(10);
    }

    public static class Seats {
        @Test
        public void seats() {
            Hall.checked(Hall.booked);
        }
    }

    public static class Draws {
        /** No two runs have the same message. */
        @Test
        public void byChance() {
            org.junit.Assert.assertEquals("ticket " + Math.random(), 41, Hall.chairs(41));
        }

        /** Only the first run has this message. */
        @Test
        public void once() throws Exception {
            boolean isFirst = new java.io.File("target/was-here").createNewFile();
            Hall.checked(isFirst ? 45 : 49);
        }
    }
}
