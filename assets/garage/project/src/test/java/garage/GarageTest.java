package garage;

import static org.junit.Assert.assertEquals;

import org.junit.Test;

public class GarageTest {
    private final Garage garage = new Garage(new Tariff(200, 2000));

    @Test
    public void anOfficeDay() {
        assertEquals("$16.00", garage.receipt("9:00 am", "5:00 pm"));
    }

    @Test
    public void aNightOut() {
        assertEquals("$10.00", garage.receipt("8:30 pm", "1:15 am"));
    }

    @Test
    public void aLunch() {
        assertEquals("$4.00", garage.receipt("11:00 am", "12:30 pm"));
    }
}
