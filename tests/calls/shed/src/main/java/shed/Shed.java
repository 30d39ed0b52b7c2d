package shed;

import java.io.IOException;
import java.io.Writer;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Date;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.SimpleTimeZone;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;

/** Values that are easy to show wrongly. The fault is in {@link #high}. */
public class Shed {
    static final String API_KEY = "c0nstant-" + 1;
    static final String SIGNING_KEY = new StringBuilder("dereht" + "ag").reverse().toString();
    public static int intrusions;

    public static class Folded extends HashMap<String, Integer> {
        @Override
        public Integer get(Object key) {
            return ++intrusions;
        }

        @Override
        public int size() {
            return ++intrusions;
        }
    }

    public static class Stamp extends Date {}

    public static class Zone extends SimpleTimeZone {
        public Zone() {
            super(0, "zone");
        }

        @Override
        public String getID() {
            return "zone " + ++intrusions;
        }
    }

    public static class Coded extends RuntimeException {
        final int code = 4;

        Coded() {
            super("raw");
        }

        @Override
        public String getMessage() {
            return "code " + code;
        }
    }

    public static class Base {
        int size = 1;
    }

    public static class Sum extends Base {
        final int size = 2;
        final List<Sum> terms = new ArrayList<>();
        Sum parent;

        public Sum with(int depth) {
            for (int count = 0; count < 2 && depth > 0; count++) {
                terms.add(new Sum().with(depth - 1));
                terms.get(count).parent = this;
            }
            return this;
        }

        @Override
        public String toString() {
            return terms.isEmpty() ? "x" : "(" + terms.get(0) + " + " + terms.get(1) + ")";
        }
    }

    private final AtomicInteger total = new AtomicInteger();

    public static int high(int number) {
        return number >> 4 /* should be 8 */;
    }

    public static void put(Map<String, Integer> map) {
        map.put("b", 2);
    }

    public static void bump(Date date) {
        date.setTime(date.getTime() + 1000);
    }

    public static int take(Object value) {
        return 1;
    }

    public static String lookUp(Properties settings) {
        return settings.getProperty("k");
    }

    public static void refuse() {
        throw new Coded();
    }

    public static Sum sum() {
        return new Sum().with(3);
    }

    public static void greet(Writer out) throws IOException {
        out.write("hello ");
        out.append('!');
    }

    public static void putLength(ByteBuffer out, int length) {
        out.put((byte) high(length)).put((byte) length);
    }

    public static CompletableFuture<Integer> later(CompletableFuture<Integer> number) {
        return number.thenApplyAsync(Shed::high);
    }

    public void add(int count) {
        total.addAndGet(count);
        LockSupport.parkNanos(20_000_000);
    }

    public static String header() {
        return API_KEY + " " + SIGNING_KEY;
    }

    public static int logIn(String password) {
        return password.length();
    }

    public static int logInAll(List<String> passwords, StringBuilder secret) {
        return audit(passwords.get(0) + secret);
    }

    public static int fromLarge(Map<String, String> settings, String key) {
        return audit(settings.get(key));
    }

    public static int audit(String text) {
        return text.length();
    }

    public static int down(int floor) {
        while (floor != 0) {
            floor = high(floor) + 1;
        }
        return floor;
    }
}
