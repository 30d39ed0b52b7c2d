package fdg.nearby.search;

import static fdg.nearby.seed.Variants.LEDGER;
import static fdg.nearby.seed.Variants.counting;
import static fdg.nearby.seed.Variants.of;
import static fdg.nearby.seed.Variants.op;
import static fdg.nearby.seed.Variants.seed;
import static fdg.nearby.seed.Variants.step;
import static fdg.nearby.seed.Variants.summing;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import fdg.nearby.reflect.Operation;
import fdg.nearby.variant.Step;
import fdg.nearby.variant.Variant;
import java.util.Arrays;
import java.util.Collections;
import org.junit.jupiter.api.Test;

class DifferenceTest {
    private static String note(Variant failing, Variant variant) {
        return new Difference(seed(failing), variant)
                .note()
                .replace("\u2192", "->")
                .replace("\u2026", "...");
    }

    @Test
    void aChangedValueIsPlacedInItsCall() {
        assertEquals("\"a\" -> \"b\" in add", note(counting("a"), counting("b")));
        assertEquals("\"b\" -> \"c\" in the 2nd add", note(counting("a", "b"), counting("a", "c")));
    }

    @Test
    void longValuesAreCutToWhereTheyDiffer() {
        assertEquals(
                "...15, 16, 17} -> ...15, 16}",
                note(summing(10, 10, 10, 11, 12, 13, 14, 15, 16, 17), summing(10, 10, 10, 11, 12, 13, 14, 15, 16)));
    }

    @Test
    void anOverloadShowsWhatItAdds() {
        Variant failing = counting("a");
        Variant strict = failing.replacing(step(0, op("<init>", boolean.class), true));
        assertEquals("new Ledger() -> new Ledger(true)", note(failing, strict));
    }

    @Test
    void overloadsThatTakeTheSameValueShowTheirTypes() {
        assertEquals(
                "show(String) -> show(Object)",
                note(of(step(0, op("show", String.class), "a")), of(step(0, op("show", Object.class), "a"))));
    }

    @Test
    void aMethodThatWasSwappedBackIsNoChange() {
        assertTrue(new Difference(seed(counting("a")), counting("a")).isNone());
    }

    @Test
    void aDroppedCallIsNotDeniedWhileItsTwinStays() {
        Variant twins = counting("a", "a", "b");
        assertEquals("one add(\"a\") fewer", note(twins, twins.without(Collections.singleton(twins.step(1)))));
        Variant all = twins.without(twins.steps.subList(1, 4));
        assertEquals("without add(\"a\"), add(\"a\"), add(\"b\")", note(twins, all));
        assertEquals("without add(\"b\")", note(twins, twins.without(Collections.singleton(twins.step(3)))));
        assertEquals("without 2 calls (add)", note(twins, twins.without(Arrays.asList(twins.step(1), twins.step(3)))));
    }

    @Test
    void objectsThatChangePlacesInAnArrayAreAChange() {
        Step first = step(0, op("<init>"));
        Step second = step(1, op("<init>"));
        Step array = step(2, Operation.of(Operation.Kind.ARRAY, Object[].class, null), LEDGER, new Step.Ref(1));
        Step show = step(3, op("show", Object.class), new Step.Ref(2));
        Step swapped = array.with(array.op, Arrays.asList(new Step.Ref(1), LEDGER));
        assertEquals(
                "other elements, or another order, in an array",
                note(of(first, second, array, show), of(first, second, swapped, show)));
    }
}
