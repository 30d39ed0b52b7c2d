package garage;

/** A time of day, on the 24-hour clock. */
public final class Time {
    private final int hour;
    private final int minute;

    Time(int hour, int minute) {
        this.hour = hour;
        this.minute = minute;
    }

    /** Reads a time such as 3:05 pm, which is hour 15 and minute 5. */
    public static Time parse(String text) {
        String[] parts = text.split("[: ]");
        int hour = hourOfDay(Integer.parseInt(parts[0]), parts[2]);
        return new Time(hour, Integer.parseInt(parts[1]));
    }

    /** The hour on the 24-hour clock: 9 am is 9, noon is 12 and 3 pm is 15. */
    static int hourOfDay(int hour, String half) {
        if (half.equals("am")) {
            return hour % 12;
        }
        return hour + 12;
    }

    /** The minutes since the day began. */
    public int sinceMidnight() {
        return hour * 60 + minute;
    }
}
