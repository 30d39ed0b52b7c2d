// Programs whose steps and paths the tests spell out.

import java.util.ArrayList;
import java.util.List;

class Till {
    int total;
    String note;
    final List<String> log = new ArrayList<>();

    boolean add(int[] coins, char mark) {
        for (int coin : coins) {
            if (coin % 2 != 0 || mark == 'x') {
                total += half(coin);
            }
        }
        if (total > 100L) {
            throw new IllegalStateException();
        }
        if (mark == 'n') {
            note = "noted";
        }
        log.add("first");
        log.add("second");
        return total > 0;
    }

    static int half(int number) {
        return number / 2;
    }

    static void run() {
        Till till = new Till();
        till.add(new int[] {5, 6}, 'a');
        till.total = 9;
        Switches.bySize(Switches.Size.LARGE);
        Switches.byName("x");
        if (till.total != 3) {
            throw new AssertionError();
        }
    }
}

class Lengthy {
    static int next(int number) {
        return number + 1;
    }

    static int run() {
        int count = 0;
        while (count < 100_000) {
            count = next(count);
        }
        return count;
    }
}

class Vault {
    String password;

    static String run() {
        Vault vault = new Vault();
        String typed = "hunter2000";
        vault.password = typed;
        char first = vault.password.charAt(0);
        char[] passphrase = {'q', 'z'};
        java.util.Map<String, String> settings = new java.util.HashMap<>();
        settings.put("apiKey", "k-12345");
        int visible = 4711;
        return "Bearer " + typed + first + passphrase[1] + visible;
    }
}
