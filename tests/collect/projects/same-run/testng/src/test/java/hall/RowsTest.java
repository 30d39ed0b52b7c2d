package hall;

import org.testng.annotations.*;

public class RowsTest {
    @DataProvider(indices = {1, 3, 4})
    public Object[][] rows() {
        return new Object[][] {{1}, {20}, {2}, {21}, {24}};
    }

    @Test(dataProvider = "rows")
    public void seats(int guests) {
        Hall.checked(guests);
    }
}
