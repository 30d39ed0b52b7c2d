package rough;

import org.junit.FixMethodOrder;
import org.junit.Test;
import org.junit.runners.MethodSorters;

@FixMethodOrder(MethodSorters.NAME_ASCENDING)
public class FourTest {
    @Test
    public void aHangs() throws Exception {
        Rough.act("hang");
    }

    @Test
    public void bInitialises() {
        Rough.Broken.value();
    }

    @Test
    public void cInitialisesAgain() {
        Rough.Broken.value();
    }

    @Test
    public void dMeddles() throws Exception {
        Rough.act("meddle");
    }
}
