package fdg.calls.watch;

/** What one thread's probes report to. This class ignores it all, as is right while no test is watched. */
public class Track {
    public static final Track IDLE = new Track(null, null);

    public final Thread thread;
    public final Recording recording;

    /** Whether numbers are worth boxing just now. */
    public boolean wantsNumbers;

    Track(Recording recording, Thread thread) {
        this.recording = recording;
        this.thread = thread;
    }

    public void enter(int method) {}

    public void receiver(Object value) {}

    public void argument(Object value) {}

    /** In place of {@link #argument}, for a number that is not wanted. */
    public void noteArgument(int hash) {}

    public void entered() {}

    public void line(int line) {}

    /** A constructor is about to call another, which no handler of its own can cover. */
    public void delegating() {}

    public void constructed(Object value) {}

    public void result(Object value) {}

    public void returned(int method) {}

    public void threw(Throwable thrown, int method) {}

    public void caught(int method) {}

    /** The owner is null for a static field. */
    public void read(Object owner, String field) {}

    public void calling(Object receiver, String nameAndDescriptor) {}

    public void passing(Object value) {}

    public void got(Object value) {}

    /** The value is held under a name that marks it as a secret. */
    public void secret(Object value) {}

    /** Whether methods with two bodies run the other version's. */
    public boolean isSwitched() {
        return false;
    }

    /** A line of a test class begins. */
    public void step() {}

    /** An exception leaves a method of a test class. */
    public void testThrew(Throwable thrown) {}

    /** An assertion has passed. */
    public void checked() {}
}
