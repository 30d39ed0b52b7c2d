package park;

import static org.testng.Assert.assertEquals;

import org.testng.annotations.BeforeClass;
import org.testng.annotations.DataProvider;
import org.testng.annotations.Test;

public class GarageTest {
    private Garage garage;

    @BeforeClass
    public void open() {
        garage = new Garage(new Tariff(200, 1500));
    }

    @Test
    public void shortStayIsFree() {
        assertEquals(garage.fee("09:00", "09:10"), 0);
    }

    @DataProvider
    public Object[][] stays() {
        return new Object[][] {{"10:20", 400}, {"11:00", 400}, {"19:30", 1500}};
    }

    @Test(dataProvider = "stays", dependsOnMethods = "shortStayIsFree")
    public void fromNine(String until, int cents) {
        assertEquals(garage.fee("09:00", until), cents);
    }
}
