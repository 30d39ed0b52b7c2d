package m;

public class ExcludedTest {
    @org.junit.Test
    public void fails() {
        org.junit.Assert.assertEquals(2, Sums.twice(1));
    }
}
