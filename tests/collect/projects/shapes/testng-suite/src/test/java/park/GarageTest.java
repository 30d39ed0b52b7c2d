package park;

import static org.testng.Assert.assertEquals;

import org.testng.annotations.BeforeClass;
import org.testng.annotations.Parameters;
import org.testng.annotations.Test;

public class GarageTest {
    private Garage garage;

    @BeforeClass
    @Parameters("hourly")
    public void open(int hourly) {
        garage = new Garage(new Tariff(hourly, 1500));
    }

    @Test
    public void shortStayIsFree() {
        assertEquals(garage.fee("09:00", "09:10"), 0);
    }

    @Test
    public void twoFullHours() {
        assertEquals(garage.fee("09:00", "11:00"), 400);
    }
}
