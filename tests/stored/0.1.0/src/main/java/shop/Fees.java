package shop;

public class Fees {
    public static int total(int days, boolean member) {
        return member ? late(days) / 2 : late(days);
    }

    static int late(int days) {
        return days > 3 ? 10 * days : 0;
    }
}
