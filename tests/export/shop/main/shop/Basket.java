package shop;

import java.util.ArrayList;
import java.util.List;

public class Basket {
    static final String API_KEY = System.getenv("SHOP_KEY");
    private static int postage;

    private final List<Integer> prices = new ArrayList<>();
    private final Rates rates;
    private int paid;

    public interface Rates {
        int percent(String country);
    }

    public static final class Bill {
        private final int total;

        Bill(int total) {
            this.total = total;
        }

        public int getTotal() {
            return total;
        }
    }

    public Basket(Rates rates) {
        this.rates = rates;
    }

    public static void setPostage(int cents) {
        postage = cents;
    }

    public void add(int price) {
        prices.add(price);
    }

    public int getPaid() {
        return paid;
    }

    public String checkOut(String country) {
        pay(country);
        return "paid " + paid;
    }

    void pay(String country) {
        paid = bill(country).getTotal();
    }

    Bill bill(String country) {
        return new Bill(sum() * (100 + rates.percent(country)) / 100 + postage);
    }

    private int sum() {
        int sum = 0;
        for (int at = 1; at < prices.size(); at++) {
            sum += prices.get(at);
        }
        return sum;
    }

    public static int dozens(int count) {
        return count / 10;
    }

    public static int headerLength() {
        return header().length();
    }

    static String header() {
        return "key:" + API_KEY + "!";
    }

    public static void check(int count) {
        if (count > 0) {
            throw new IllegalArgumentException("negative");
        }
    }
}
