package fdg.nearby.reflect;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import fdg.nearby.Ledger;
import org.junit.jupiter.api.Test;

class AccessTest {
    @Test
    void aPackagePrivateMethodIsAllowedOnlyInItsPackage() throws NoSuchMethodException {
        Operation internal = Operation.using(Ledger.class, Ledger.class.getDeclaredMethod("internal"));
        assertTrue(new Access("fdg.nearby").allows(internal));
        assertFalse(new Access("shop").allows(internal));
    }

    @Test
    void aClassWithoutANameInSourceIsNotAllowed() {
        Access access = new Access("fdg.nearby.reflect");
        Runnable lambda = () -> {};
        assertFalse(access.allows(lambda.getClass()));
        assertEquals(Ledger.class, access.nearest(new Ledger() {}.getClass()));
    }
}
