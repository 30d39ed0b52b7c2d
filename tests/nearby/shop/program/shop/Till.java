package shop;

import java.io.File;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** Each key beside the one that its test presses does something that no variant should be allowed to. */
public final class Till {
    private static final long DAY = 86_400_000;
    private static boolean locked;

    private Till() {}

    public static String press(int key, String ledger) throws InterruptedException {
        System.err.println("pressing " + key + ".");
        if (locked) {
            return "locked";
        }
        if (key == 11) {
            System.exit(3);
        }
        while (key == 12) {
            locked = false;
        }
        if (key == 13) {
            List<long[]> hoard = new ArrayList<>();
            while (true) {
                hoard.add(new long[1 << 28]);
            }
        }
        if (key == 14) {
            return "deleted " + new File(ledger).delete();
        }
        if (key == 15) {
            return "day " + System.currentTimeMillis() / DAY;
        }
        if (key == 16) {
            return "coin " + new Random().nextBoolean();
        }
        if (key == 17) {
            return "drawer " + new Object();
        }
        if (key == 18) {
            locked = true;
            return "locking";
        }
        if (key == 19) {
            Thread.sleep(DAY);
        }
        if (key == 20) {
            return "twenty";
        }
        return "key";
    }
}
