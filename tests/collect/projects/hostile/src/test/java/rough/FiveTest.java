package rough;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FiveTest {
    @ParameterizedTest
    @ValueSource(strings = {"first", "exit", "halt", "last"})
    void acts(String how) throws Exception {
        Rough.act(how);
    }

    @Test
    void behaves() throws Exception {
        Rough.act("well");
    }
}
