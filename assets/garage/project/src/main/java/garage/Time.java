package garage;

public final class Time {
    private Time() {}

    /** The minutes since midnight: 1:00 am is 60, and noon is 720. */
    public static int minuteOfDay(String time) {
        String[] parts = time.split("[: ]");
        int hour = hourOfDay(Integer.parseInt(parts[0]), parts[2]);
        return hour * 60 + Integer.parseInt(parts[1]);
    }

    /** The hour on the 24-hour clock: 9 am is 9, noon is 12 and 3 pm is 15. */
    static int hourOfDay(int hour, String half) {
        if (half.equals("am")) {
            return hour % 12;
        }
        return hour + 12;
    }
}
