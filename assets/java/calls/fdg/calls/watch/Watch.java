package fdg.calls.watch;

import fdg.Wire;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/** One run of one test, being watched. Threads count without locks: a lost count only shifts which call is kept. */
public abstract class Watch {
    /** By method: how many of its calls have begun. */
    final long[] calls;

    final Queue<Track> tracks = new ConcurrentLinkedQueue<>();

    /** The thread that last ran a line of the test. Its outermost calls are the test's own. */
    Track testTrack;

    /** How many calls the test itself has made. */
    long testCalls;

    private final ThreadLocal<Track> own = new ThreadLocal<>();

    Watch(int methods) {
        calls = new long[methods];
    }

    public final Track track() {
        Track track = own.get();
        if (track == null) {
            track = newTrack();
            own.set(track);
            tracks.add(track);
        }
        return track;
    }

    abstract Track newTrack();

    public void noteFailure(Throwable failure) {}

    public abstract void report(Wire wire);
}
