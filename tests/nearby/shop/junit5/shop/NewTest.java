package shop;

import static org.junit.jupiter.api.Assertions.assertAll;
import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.api.Nested;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NewTest {
    @Nested
    class Parsing {
        @ParameterizedTest
        @CsvSource({"1, 100", "$3.5, 350", "7.25, 725"})
        void cents(String text, int cents) {
            assertAll(() -> assertEquals(cents, Prices.parse(text), "cents"));
        }
    }
}
