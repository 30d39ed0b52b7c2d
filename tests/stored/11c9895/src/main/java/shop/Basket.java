package shop;

import java.util.ArrayList;
import java.util.List;

public class Basket {
    private final List<String> items = new ArrayList<>();
    private int cents;

    public void add(String item, String price) {
        items.add(item);
        cents += discounted(parse(price));
    }

    static int parse(String price) {
        return Integer.parseInt(price);
    }

    static int discounted(int cents) {
        return cents > 100 ? cents - cents / 5 : cents;
    }

    public byte[] code() {
        return new byte[] {(byte) items.size(), (byte) (cents / 100)};
    }

    public int total() {
        return cents;
    }
}
