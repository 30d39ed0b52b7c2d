package yard;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** Every failing test ends in {@link #half}, by a way that is awkward to watch. */
public class Yard {
    private static final int[] TABLE = {half(3), half(4)};

    private final List<String> log = new ArrayList<>();
    private int total;
    private Yard neighbour = this;
    private String password;

    public Yard() {}

    public Yard(int total) {
        this(total, half(total));
    }

    private Yard(int total, int half) {
        if (half * 2 < total) {
            throw new IllegalArgumentException("odd: " + total);
        }
        this.total = total;
    }

    /** Rounds up. */
    public static int half(int number) {
        return (number + 0 /* should be 1 */) / 2;
    }

    public static int fromTable(int index) {
        return TABLE[index];
    }

    public void add(int number) {
        total += half(number);
        log.add("added " + number);
    }

    public int total() {
        return neighbour.total;
    }

    public static int sum(Stream<Integer> stream, Iterator<Integer> iterator, List<Integer> lazy) {
        return half(stream.mapToInt(Integer::intValue).sum() + iterator.next());
    }

    public static int inBackground(int number) {
        return CompletableFuture.supplyAsync(() -> half(number)).join();
    }

    public static int deep(int depth) {
        return depth == 0 ? half(1) : deep(depth - 1);
    }

    public static int bottomless(int number) {
        return half(number) == 0 ? bottomless(number) + 1 : 0;
    }

    public static int busy(int calls) {
        int last = 0;
        for (int call = 1; call <= calls; call++) {
            last = half(call & 1);
        }
        return last;
    }

    public static int huge(String text, long[] numbers, List<Object> holdsItself) {
        return half(text.length() + numbers.length + holdsItself.size());
    }

    public static void spin(int number) {
        while (half(number) == 0) {
            Thread.yield();
        }
    }

    public String logIn(String user, String apiKey) {
        password = apiKey;
        return link(user, apiKey);
    }

    private String link(String user, String text) {
        return user + ":" + text + "@" + half(1);
    }

    @Override
    public String toString() {
        log.add("described");
        return "a yard";
    }
}
