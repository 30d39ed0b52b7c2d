package shop;

import static org.junit.Assert.assertEquals;

import org.junit.Test;

public class BasketTest {
    @Test
    public void takesATenthOff() {
        Basket basket = new Basket();
        try {
            basket.add("gum", "free");
        } catch (NumberFormatException expected) {
            basket.add("tea", "2000");
        }
        basket.code();
        assertEquals(1800, basket.total());
    }
}
