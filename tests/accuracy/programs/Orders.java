import java.util.LinkedHashMap;
import java.util.Map;

/** A basket, and what it costs in cents. */
final class Orders {
  private final Map<String, Integer> counts = new LinkedHashMap<>();
  private final Map<String, Integer> prices;
  private int items;

  Orders(Map<String, Integer> prices) {
    this.prices = prices;
  }

  void add(String name, int count) {
    counts.merge(key(name), count, Integer::sum);
    items += count;
  }

  void remove(String name) {
    Integer count = counts.remove(key(name));
    if (count != null) {
      items -= count;
    }
  }

  static String key(String name) {
    return name.trim().toLowerCase(java.util.Locale.ROOT);
  }

  String bill() {
    int goods = goods();
    return Money.format(goods + Money.percent(goods, 19) + postage());
  }

  int goods() {
    int total = 0;
    for (Map.Entry<String, Integer> entry : counts.entrySet()) {
      total += row(prices.get(entry.getKey()), entry.getValue());
    }
    return total;
  }

  static int row(int price, int count) {
    int whole = price * count;
    return whole - Money.percent(whole, discount(count));
  }

  static int discount(int count) {
    if (count >= 10) {
      return 10;
    }
    return count >= 5 ? 5 : 0;
  }

  int postage() {
    return items > 3 ? 700 : 400;
  }

  static final class Money {
    static int percent(int cents, int rate) {
      return (cents * rate + 50) / 100;
    }

    static String format(int cents) {
      return cents / 100 + "." + twoDigits(cents % 100);
    }

    static String twoDigits(int number) {
      return (number < 10 ? "0" : "") + number;
    }
  }
}
