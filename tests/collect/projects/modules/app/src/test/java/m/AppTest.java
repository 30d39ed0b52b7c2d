package m;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.fail;

import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class AppTest {
    @Test
    void three() {
        assertEquals("= 6", App.show(3));
    }

    @Test
    @Tag("slow")
    void withAnExcludedTag() {
        fail();
    }
}
