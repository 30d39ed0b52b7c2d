package hall;

import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.api.*;

@TestMethodOrder(MethodOrderer.MethodName.class)
class CBookingTest {
    @Test
    void books() {
        Hall.book(1);
    }

    /** It fails alone too, and after its class alone, with other values. */
    @Test
    void seats() {
        assertEquals(24, Hall.chairs(Hall.booked));
    }
}
