package shop;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntUnaryOperator;

public final class Cart {
    public enum Tax {
        NONE,
        TENTH,
        FIFTH
    }

    private final List<Integer> prices = new ArrayList<>();
    private Tax tax = Tax.NONE;
    private String owner = "";

    public void add(String price) {
        prices.add(Prices.parse(price));
    }

    public void addAll(Iterable<String> all) {
        all.forEach(this::add);
    }

    public void setTax(Tax tax) {
        this.tax = tax;
    }

    public void setOwner(String owner) {
        this.owner = owner;
    }

    public String owner() {
        return owner;
    }

    public int total() {
        int sum = 0;
        for (int price : prices) {
            sum += price;
        }
        switch (tax) {
            case TENTH:
                return sum + sum / 10;
            case FIFTH:
                return sum + sum / 5;
            default:
                return sum;
        }
    }

    public static void print(String price) {
        System.out.print(Prices.parse(price) + " cents");
    }

    public static int discounted(String price, IntUnaryOperator discount) {
        return discount.applyAsInt(Prices.parse(price));
    }
}
