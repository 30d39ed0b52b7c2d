package hall;

import static org.junit.Assert.assertEquals;

import java.util.UUID;
import org.junit.Test;
import org.junit.runner.RunWith;
import org.junit.runners.Parameterized;

/** Its tests have other ids in every JVM. */
@RunWith(Parameterized.class)
public class PartiesTest {
    @Parameterized.Parameter(0)
    public String party;

    @Parameterized.Parameter(1)
    public int guests;

    @Parameterized.Parameters(name = "{0}")
    public static Object[][] parties() {
        return new Object[][] {{party(), 28}, {party(), 29}, {party(), 32}};
    }

    private static String party() {
        return "Party@" + Integer.toHexString(UUID.randomUUID().hashCode());
    }

    @Test
    public void seats() {
        assertEquals(party, guests, Hall.chairs(guests));
    }
}
