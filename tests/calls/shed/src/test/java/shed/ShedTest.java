package shed;

import static org.junit.Assert.assertEquals;

import java.io.ByteArrayOutputStream;
import java.io.OutputStreamWriter;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.GregorianCalendar;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.CompletableFuture;
import org.junit.Test;

public class ShedTest {
    @Test
    public void values() throws Exception {
        Shed.Folded folded = new Shed.Folded();
        folded.put("a", 1);
        Shed.put(folded);
        Shed.Stamp stamp = new Shed.Stamp();
        stamp.setTime(5000);
        Shed.bump(stamp);
        List<Integer> base = new ArrayList<>(Arrays.asList(1, 2, 3));
        List<Integer> stale = base.subList(0, 2);
        base.add(4);
        Shed.take(stale);
        Shed.take(new GregorianCalendar(new Shed.Zone()));
        Shed.take(new String[] {"s"});
        Properties defaults = new Properties();
        defaults.put("k", "v");
        Shed.lookUp(new Properties(defaults));
        try {
            Shed.refuse();
        } catch (Shed.Coded expected) {
            Shed.sum();
        }
        Shed.greet(new OutputStreamWriter(new ByteArrayOutputStream()));
        ByteBuffer buffer = ByteBuffer.allocate(512);
        Shed.putLength(buffer, 20);
        assertEquals("intrusions " + Shed.intrusions, 20, buffer.getShort(0));
    }

    @Test
    public void threads() throws Exception {
        Shed shed = new Shed();
        Thread other = new Thread(() -> shed.add(5));
        other.start();
        shed.add(7);
        other.join();
        CompletableFuture<Integer> number = new CompletableFuture<>();
        CompletableFuture<Integer> high = Shed.later(number);
        number.complete(512);
        assertEquals(2, high.get().intValue());
    }

    @Test
    public void secrets() {
        for (int count = 0; count < 600; count++) {
            Shed.logIn("pw-number-" + count);
        }
        Map<String, String> settings = new LinkedHashMap<>();
        for (int count = 0; count < 300; count++) {
            settings.put("key" + count, "plain");
        }
        settings.put("db.password", "far-" + settings.size());
        Shed.fromLarge(settings, "db.pass" + settings.get("key0").replace("plain", "word"));
        Shed.header();
        Shed.logInAll(Arrays.asList("listed-" + settings.size()), new StringBuilder("built-").append(7));
        assertEquals(0, Shed.audit("pw-number-" + 333));
    }

    @Test
    public void endless() {
        Shed.down(16);
    }
}
