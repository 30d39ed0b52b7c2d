package hall;

import org.testng.annotations.*;

public class SeatsTest {
    private int guests;

    @Test
    @Parameters("guests")
    public void counts(@Optional("17") int given) {
        guests = Opening.extra + given;
    }

    @Test(dependsOnMethods = "counts")
    public void seats() {
        Hall.checked(guests);
    }
}
