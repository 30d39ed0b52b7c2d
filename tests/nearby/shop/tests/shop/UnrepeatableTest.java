package shop;

import static org.junit.Assert.assertEquals;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Paths;
import java.util.Collections;
import java.util.Iterator;
import org.junit.Test;

public class UnrepeatableTest {
    @Test
    public void withALambda() {
        assertEquals(175, Cart.discounted("3.5", price -> price / 2));
    }

    @Test
    public void afterSetUpThatCannotBeWritten() {
        Cart cart = new Cart();
        cart.addAll(new Iterable<String>() {
            @Override
            public Iterator<String> iterator() {
                return Collections.singleton("3.5").iterator();
            }
        });
        cart.add("2");
        assertEquals(550, cart.total());
    }

    @Test
    public void readsAFileOfTheProject() throws IOException {
        assertEquals(350, Prices.parse("3." + (Files.size(Paths.get("ledger")) - 3)));
    }
}
