package garage;

public final class Money {
    private Money() {}

    /** Cents as dollars: 750 is $7.50. */
    public static String format(int cents) {
        return "$" + cents / 100 + "." + twoDigits(cents % 100);
    }

    /** With a zero in front where it has only one digit. */
    static String twoDigits(int number) {
        return number < 10 ? "0" + number : String.valueOf(number);
    }
}
