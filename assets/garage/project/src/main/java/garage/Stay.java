package garage;

public final class Stay {
    private static final int MINUTES_A_DAY = 24 * 60;

    private Stay() {}

    /** How many minutes pass from one time of day to the other. */
    public static int minutesBetween(String from, String to) {
        Time start = Time.parse(from);
        Time end = Time.parse(to);
        return overMidnight(end.sinceMidnight() - start.sinceMidnight());
    }

    /** A stay that ends earlier in the day than it began has lasted over midnight. */
    static int overMidnight(int minutes) {
        return minutes < 0 ? minutes + MINUTES_A_DAY : minutes;
    }
}
