package hall;

import org.testng.IRetryAnalyzer;
import org.testng.ITestResult;
import org.testng.annotations.*;

public class PartiesTest {
    private int guests;

    @Factory(dataProvider = "parties")
    public PartiesTest(int guests) {
        this.guests = guests;
    }

    @DataProvider
    public static Object[][] parties() {
        return new Object[][] {{28}, {29}, {32}};
    }

    @BeforeClass
    public void arrive() {}

    /** The second attempt has another value. */
    @Test(retryAnalyzer = Once.class)
    public void seats() {
        Hall.checked(guests++);
    }

    public static class Once implements IRetryAnalyzer {
        private int attempts;

        @Override
        public boolean retry(ITestResult result) {
            return attempts++ == 0;
        }
    }
}
