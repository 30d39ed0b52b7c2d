package shop;

import static org.junit.Assert.assertEquals;

import org.junit.Assume;
import org.junit.BeforeClass;
import org.junit.Ignore;
import org.junit.Test;
import org.junit.runner.RunWith;
import org.junit.runners.Parameterized;
import org.junit.runners.Suite;

public class FourTest {
    @BeforeClass
    public static void open() {
        Till.open();
    }

    @Test(timeout = 60_000)
    public void onAnotherThread() {
        assertEquals(35, Till.total(1, 2));
    }

    @Test
    public void full() {
        assertEquals(10, Till.discounted(10, Till.Rate.FULL));
    }

    @Test
    public void assumes() {
        Assume.assumeTrue(false);
    }

    @Test
    @Ignore
    public void ignored() {}

    @RunWith(Parameterized.class)
    public static class Halves {
        @Parameterized.Parameter
        public int price;

        @Parameterized.Parameters
        public static Object[] prices() {
            return new Object[] {0, 10};
        }

        @Test
        public void half() {
            assertEquals(price / 2, Till.discounted(price, Till.Rate.HALF));
        }
    }

    public static class Invalid {
        @Test
        void notPublic() {}
    }

    @RunWith(Suite.class)
    @Suite.SuiteClasses({FourTest.class, ThreeTest.class})
    public static class Again {}
}
