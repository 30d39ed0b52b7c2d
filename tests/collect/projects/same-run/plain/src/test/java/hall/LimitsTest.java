package hall;

import static org.junit.Assert.assertEquals;

import java.io.DataInputStream;
import java.io.InputStream;
import java.lang.instrument.ClassDefinition;
import java.lang.instrument.Instrumentation;
import java.util.ArrayList;
import java.util.List;
import org.junit.FixMethodOrder;
import org.junit.Test;

@FixMethodOrder(org.junit.runners.MethodSorters.NAME_ASCENDING)
public class LimitsTest {
    private static final List<long[]> STORE = new ArrayList<>();
    private static Instrumentation instrumentation;

    public static void premain(String argument, Instrumentation given) {
        instrumentation = given;
    }

    @Test
    public void deep() {
        assertEquals(8000, Hall.rows(8000));
    }

    @Test
    public void hoards() {
        Hall.hoard(STORE);
    }

    @Test
    public void redefines() throws Exception {
        try (InputStream file = Hall.class.getResourceAsStream("Hall.class")) {
            byte[] bytes = new byte[file.available()];
            new DataInputStream(file).readFully(bytes);
            instrumentation.redefineClasses(new ClassDefinition(Hall.class, bytes));
        }
        assertEquals(4, Hall.chairs(4));
    }
}
