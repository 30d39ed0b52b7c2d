package park;

public class UnlistedTest {
    @org.testng.annotations.Test
    public void twoFullHours() {
        org.testng.Assert.assertEquals(new Garage(new Tariff(100, 1500)).fee("09:00", "11:00"), 200);
    }
}
