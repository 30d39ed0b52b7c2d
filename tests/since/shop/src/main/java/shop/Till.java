package shop;

public class Till {
    static int total(int count, int price) {
        int goods = count * price;
        int net = goods - discount(goods);
        return net + tax(net) + postage(count);
    }

    static int discount(int goods) {
        return goods >= 100 ? 10 : 0;
    }

    static int tax(int net) {
        return net * Rates.TAX / 100;
    }

    static int postage(int count) {
        return count <= 2 ? 4 : 5;
    }
}
