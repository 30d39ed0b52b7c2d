package fdg.events;

import static org.junit.jupiter.api.Assertions.assertEquals;

import fdg.Listener;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;

class JUnitEventsTest implements Listener {
    private final List<String> heard = new CopyOnWriteArrayList<>();
    private final CountDownLatch overlap = new CountDownLatch(1);
    private final JUnitEvents events = new JUnitEvents(this, "p.Outer");

    @Override
    public void begin(String id, String name) {
        heard.add(name);
    }

    @Override
    public void end(Throwable failure) {
        heard.add(failure == null ? "passed" : failure.getMessage());
    }

    @Override
    public void skip() {
        heard.add("skipped");
    }

    @Override
    public void problem(String where, Throwable cause) {
        heard.add("problem in " + where);
    }

    @Override
    public void serialised() {
        overlap.countDown();
    }

    @Test
    void aTestEndsWithItsFirstFailure() {
        events.started("adds[0](p.T)");
        events.failed("adds[0](p.T)", new AssertionError("first"));
        events.failed("adds[0](p.T)", new AssertionError("in tear-down"));
        events.finished("adds[0](p.T)");
        events.ignored("a sentence");
        assertEquals("[p.T::adds[0], first, p.Outer::a sentence, skipped]", heard.toString());
    }

    @Test
    void aClassThatCannotStartIsAProblemAndOneWhoseSetUpThrowsFails() {
        events.started("initializationError(p.Bad)");
        events.failed("initializationError(p.Bad)", new Exception("not public"));
        events.finished("initializationError(p.Bad)");
        events.failed("p.T", new Exception("set-up"));
        assertEquals("[problem in p.Bad, p.T::(class), set-up]", heard.toString());
    }

    @Test
    void aTestOnAnotherThreadWaitsItsTurn() throws InterruptedException {
        events.started("a(p.T)");
        Thread other = new Thread(() -> {
            events.started("b(p.T)");
            events.finished("b(p.T)");
        });
        other.start();
        overlap.await();
        events.finished("a(p.T)");
        other.join();
        assertEquals("[p.T::a, passed, p.T::b, passed]", heard.toString());
    }
}
