package m;

/** For Gradle, whose older versions cannot run JUnit 5. */
public class AppTest {
    @org.junit.Test
    public void three() {
        org.junit.Assert.assertEquals("= 6", App.show(3));
    }
}
