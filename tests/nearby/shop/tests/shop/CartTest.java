package shop;

import static org.junit.Assert.assertEquals;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import org.junit.Before;
import org.junit.Test;

public class CartTest {
    private Cart cart;

    @Before
    public void open() {
        cart = new Cart();
        cart.setTax(Cart.Tax.TENTH);
    }

    private void fill(String... prices) {
        for (String price : prices) {
            cart.add(price);
        }
    }

    @Test
    public void throughFixturesAndHelpers() {
        cart.setOwner("someone");
        assertEquals("someone", cart.owner());
        fill("2", "$3.5");
        int total = cart.total();
        assertEquals(200, Prices.parse("2"));
        assertEquals(605, total);
    }

    @Test
    public void oneCall() {
        assertEquals(350, Prices.parse("$3.5"));
    }

    @Test
    public void throughAChainOfCalls() {
        assertEquals(java.math.BigDecimal.valueOf(700), new Order().price("3.5").count(2).total());
    }

    @Test
    public void printing() {
        ByteArrayOutputStream printed = new ByteArrayOutputStream();
        System.setOut(new PrintStream(printed));
        Cart.print("$3.5");
        assertEquals("350 cents", printed.toString());
    }
}
