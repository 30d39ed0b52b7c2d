package rough;

import junit.framework.TestCase;
import junit.framework.TestSuite;

public class ThreeTest extends TestCase {
    public static TestSuite suite() {
        TestSuite suite = new TestSuite();
        for (String how : new String[] {"first", "halt", "last"}) {
            ThreeTest test = new ThreeTest();
            test.setName(how);
            suite.addTest(test);
        }
        return suite;
    }

    @Override
    protected void runTest() throws Exception {
        Rough.act(getName());
    }
}
