package hall;

import org.junit.runner.Description;
import org.junit.runner.notification.RunListener;

public class Usher extends RunListener {
    @Override
    public void testRunStarted(Description all) {
        Hall.book(100);
    }
}
