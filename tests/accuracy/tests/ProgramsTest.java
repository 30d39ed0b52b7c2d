import static java.util.Collections.singletonMap;
import static org.junit.Assert.assertEquals;

import java.util.HashMap;
import java.util.Map;
import org.junit.Test;

/** The tests' names give no clue, so the answers have to find each fault. */
public class ProgramsTest {
  @Test
  public void first() {
    assertEquals(14, Formulas.evaluate("2 * (x + 4)", singletonMap("x", 3)));
  }

  @Test
  public void second() {
    assertEquals(11, Formulas.evaluate("(2 - top_row) % 4 + 5 * 2", singletonMap("top_row", 5)));
  }

  @Test
  public void third() {
    Orders orders = orders();
    orders.add("tea", 2);
    assertEquals("11.14", orders.bill());
  }

  @Test
  public void fourth() {
    Orders orders = orders();
    orders.add("tea", 1);
    orders.add("Cake ", 10);
    assertEquals("33.06", orders.bill());
  }

  @Test
  public void fifth() {
    Orders orders = orders();
    orders.add("cake", 4);
    orders.add("tea", 3);
    orders.remove("cake");
    assertEquals("14.71", orders.bill());
  }

  @Test
  public void sixth() {
    assertEquals("a|b\nc|d\n", Tables.render("a,b\nc,d"));
  }

  @Test
  public void seventh() {
    assertEquals(
        "name  |count\n\"a\", b|  -12\nc     |    7\n",
        Tables.render("name,count\n\"\"\"a\"\", b\",-12\nc,7"));
  }

  private static Orders orders() {
    Map<String, Integer> prices = new HashMap<>();
    prices.put("tea", 300);
    prices.put("cake", 210);
    return new Orders(prices);
  }
}
