package garage;

public final class Stay {
    private Stay() {}

    /** How many minutes pass from one time of day to the next time that the clock shows the other. */
    public static int minutesBetween(String from, String to) {
        int start = Time.minuteOfDay(from);
        int end = Time.minuteOfDay(to);
        return Math.floorMod(end - start, 24 * 60);
    }
}
