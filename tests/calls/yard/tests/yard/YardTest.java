package yard;

import static org.junit.Assert.assertEquals;

import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.junit.FixMethodOrder;
import org.junit.Test;
import org.junit.runners.MethodSorters;

@FixMethodOrder(MethodSorters.NAME_ASCENDING)
public class YardTest {
    private static boolean isSpoilt;

    @Test
    public void adds() {
        assertEquals(2, Yard.half(4));
        Yard yard = new Yard();
        yard.add(6);
        yard.add(5);
        assertEquals(6, yard.total());
    }

    @Test
    public void fromATable() {
        assertEquals(2, Yard.fromTable(0));
    }

    @Test
    public void inAConstructor() {
        new Yard(7);
    }

    /** Had anything been looked at too closely, it would fail with another exception. */
    @Test
    public void withFragileArguments() {
        boolean[] isLoaded = {false};
        List<Integer> lazy = new AbstractList<Integer>() {
            @Override
            public Integer get(int index) {
                return size();
            }

            @Override
            public int size() {
                isLoaded[0] = true;
                return 1;
            }
        };
        int sum = Yard.sum(Stream.of(1, 2), Arrays.asList(4).iterator(), Collections.unmodifiableList(lazy));
        if (isLoaded[0]) {
            throw new IllegalStateException();
        }
        assertEquals(4, sum);
    }

    @Test(timeout = 60_000)
    public void onOtherThreads() {
        assertEquals(5, Yard.inBackground(9));
    }

    @Test
    public void deepDown() {
        assertEquals(1, Yard.deep(2000));
    }

    @Test
    public void overflowing() {
        Yard.bottomless(1);
    }

    @Test
    public void veryBusy() {
        assertEquals(1, Yard.busy(100_000_001));
    }

    @Test
    public void withHugeValues() {
        List<Object> holdsItself = new ArrayList<>();
        holdsItself.add(holdsItself);
        assertEquals(10_000_001, Yard.huge(new String(new char[10_000_000]), new long[10_000_000], holdsItself));
    }

    @Test
    public void hanging() {
        Yard.spin(1);
    }

    @Test
    public void withASecret() {
        assertEquals('1', new Yard().logIn("ann", "hunter-" + 2).charAt(13));
    }

    @Test
    public void orderOne() {
        isSpoilt = true;
    }

    @Test
    public void orderTwo() {
        assertEquals(isSpoilt ? 1 : 0, Yard.half(1));
    }
}
