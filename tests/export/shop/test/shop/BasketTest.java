package shop;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.when;

import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class BasketTest {
    private Basket basket;

    @BeforeEach
    void fill() {
        Basket.Rates rates = mock(Basket.Rates.class);
        when(rates.percent("NL")).thenReturn(20);
        Basket.setPostage(5);
        basket = new Basket(rates);
        basket.add(100);
        basket.add(200);
    }

    @Test
    void checksOut() {
        assertEquals("paid 365", basket.checkOut("NL"));
    }
}
