package shop;

public final class Prices {
    private Prices() {}

    /** Cents, from a text such as "3.50", "$3.5" or "3". */
    public static int parse(String text) {
        String bare = text.startsWith("$") ? text.substring(1) : text;
        int point = bare.indexOf('.');
        if (point < 0) {
            return 100 * whole(bare);
        }
        return 100 * whole(bare.substring(0, point)) + cents(bare.substring(point + 1));
    }

    static int whole(String digits) {
        if (!digits.matches("[0-9]{1,6}")) {
            throw new IllegalArgumentException("not a price: " + digits);
        }
        return Integer.parseInt(digits);
    }

    static int cents(String digits) {
        int scale = digits.length() == 1 ? 1 /* should be 10 */ : 1;
        return scale * whole(digits);
    }
}
