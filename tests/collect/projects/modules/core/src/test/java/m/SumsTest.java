package m;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;
import static org.junit.Assert.fail;

import java.io.Closeable;
import java.io.File;
import java.util.TimeZone;
import org.junit.Test;
import org.junit.experimental.categories.Category;

public class SumsTest {
    @Test
    public void two() {
        assertEquals(4, Sums.twice(2));
    }

    @Test
    public void runsAsTheBuildWould() throws Exception {
        assertEquals("Asia/Tokyo", TimeZone.getDefault().getID());
        assertEquals("core", System.getProperty("module.name"));
        assertEquals("hello there", System.getenv("GREETING"));
        assertTrue(SumsTest.class.desiredAssertionStatus());
        assertTrue(new File("src/main/java/m/Sums.java").exists());
        new File("litter.txt").createNewFile();
    }

    @Test
    @Category(Closeable.class)
    public void inAnExcludedCategory() {
        fail();
    }
}
