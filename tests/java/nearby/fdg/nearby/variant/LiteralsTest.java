package fdg.nearby.variant;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class LiteralsTest {
    @Test
    void numbersKeepTheirTypes() {
        assertEquals("(byte) -1", Literals.source((byte) -1));
        assertEquals("5L", Literals.source(5L));
        assertEquals("0.5f", Literals.source(0.5f));
        assertEquals("Integer.MIN_VALUE", Literals.source(Integer.MIN_VALUE));
        assertEquals("Double.NEGATIVE_INFINITY", Literals.source(-1 / 0.0));
    }

    @Test
    void textIsEscapedToAscii() {
        assertEquals("\"\\\"\\n\\\\\\u00e9'\"", Literals.source("\"\n\\\u00e9'"));
        assertEquals("'\\''", Literals.source('\''));
    }

    @Test
    void anEnumConstantIsNamedByItsEnum() {
        assertEquals("TimeUnit.DAYS", Literals.source(TimeUnit.DAYS));
    }
}
