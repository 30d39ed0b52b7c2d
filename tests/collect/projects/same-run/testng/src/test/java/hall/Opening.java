package hall;

import org.testng.annotations.*;

public class Opening {
    static int extra;

    @BeforeSuite
    @Parameters("extra")
    public void open(@Optional("0") int given) {
        extra = given;
    }
}
