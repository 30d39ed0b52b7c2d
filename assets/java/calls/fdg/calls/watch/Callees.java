package fdg.calls.watch;

import java.util.Arrays;

/** How often one call has called each method. They are few, and the latest is usually the next. */
public final class Callees {
    /** Each method, and then its count. */
    private int[] pairs = new int[8];

    private int end;

    /** Counts one more call of the method, and says which it is, from 1. */
    public int count(int method) {
        for (int at = end - 2; at >= 0; at -= 2) {
            if (pairs[at] == method) {
                return ++pairs[at + 1];
            }
        }
        if (end == pairs.length) {
            pairs = Arrays.copyOf(pairs, 2 * end);
        }
        pairs[end++] = method;
        pairs[end++] = 1;
        return 1;
    }

    public void clear() {
        end = 0;
    }
}
