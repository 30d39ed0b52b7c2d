package hall;

import org.junit.jupiter.api.*;

abstract class Stalls {
    private int guests;

    abstract int guests();

    /** It can be an instance's only by the build's configuration parameters. */
    @BeforeAll
    void count() {
        guests = System.getenv("HALL_CLOSED") == null ? guests() : 0;
    }

    @Nested
    class Front {
        @Test
        void seats() {
            Hall.checked(4);
        }

        @Test
        void seats(TestInfo info) {
            Hall.checked(guests);
        }
    }
}
