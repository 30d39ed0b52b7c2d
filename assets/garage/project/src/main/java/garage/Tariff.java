package garage;

public final class Tariff {
    private final int centsAnHour;
    private final int centsADay;

    public Tariff(int centsAnHour, int centsADay) {
        this.centsAnHour = centsAnHour;
        this.centsADay = centsADay;
    }

    /** Each hour that has begun is paid for, up to the price of a day. */
    public int cents(int minutes) {
        return capped(hoursBegun(minutes) * centsAnHour);
    }

    /** Whole hours, rounded up. */
    static int hoursBegun(int minutes) {
        return (minutes + 59) / 60;
    }

    /** Nobody pays more than the price of a day. */
    int capped(int cents) {
        return Math.min(cents, centsADay);
    }
}
