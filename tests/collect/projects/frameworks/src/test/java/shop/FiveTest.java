package shop;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Disabled;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class FiveTest {
    @BeforeAll
    static void open() {
        Till.open();
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 10})
    void half(int price) {
        assertEquals(price / 2, Till.discounted(price, Till.Rate.HALF));
    }

    @ParameterizedTest
    @MethodSource("noSuchMethod")
    void undiscoverable(int price) {}

    @TestFactory
    Stream<DynamicTest> items() {
        return Stream.of(1, 2).map(item -> DynamicTest.dynamicTest("same name", () -> Till.price(item)));
    }

    @Test
    @Disabled
    void disabled() {}

    @Nested
    class Basket {
        @Test
        @DisplayName("an empty basket is free")
        void empty() {
            assertEquals(0, Till.total());
        }
    }

    static class BadSetUp {
        @BeforeAll
        static void open() {
            Till.price(7);
        }

        @Test
        void neverRuns() {}
    }
}
