package shop;

import java.util.stream.IntStream;

public class Till {
    public enum Rate { FULL, HALF }

    private static final int[] PRICES = prices();

    private static int[] prices() {
        return new int[] {0, 10, 25}; // runs once
    }

    public static int price(int item) {
        int checked = Math.abs(item); // before the throw
        int price = PRICES[checked]; // throws
        return price; // after the throw
    }

    public static int total(int... items) {
        return IntStream.of(items)
                .map(item -> price(item)) // adds up
                .sum();
    }

    public static int discounted(int price, Rate rate) {
        switch (rate) {
            case HALF:
                return price / 3; // half
            default:
                return price;
        }
    }

    public static void open() {
        Thread.yield(); // opens
    }
}
