package shop;

public final class Order {
    private String price = "0";
    private int count = 1;

    public Order price(String price) {
        this.price = price;
        return this;
    }

    public Order count(int count) {
        this.count = count;
        return this;
    }

    public java.math.BigDecimal total() {
        return java.math.BigDecimal.valueOf(count * Prices.parse(price));
    }
}
