package fdg.calls.watch;

import fdg.Wire;
import fdg.calls.Message;
import fdg.calls.Tap;
import fdg.calls.Watch;
import fdg.calls.look.NamedTexts;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;

/** One run of a test: its calls, how often each line ran, and the values of the calls that are wanted. */
public final class Recording implements Watch {
    final Wire wire;
    final Wanted wanted;
    final LineCounts lines;
    final Routes routes;
    final TestCalls history;
    final NamedTexts named = new NamedTexts();
    /** By method: whether a thread other than the test's has entered the program through it. */
    final boolean[] startsElsewhere;
    /** By method: how often the test itself has called it. */
    final int[] calledByTest;

    /** The thread that last ran a line of the test. Its outermost calls are the test's own. */
    volatile RecordingTrack testTrack;

    // Threads count without locks, as a lost count costs nothing.
    long testCalls;
    long assertions;
    long logged;
    /** Goes up whenever a thread enters the program. */
    volatile int entries;

    volatile boolean isSwitchedEverywhere;
    /** A future that a switched call has returned. Other threads do its work in the other version. */
    volatile Object switchedFuture;

    private final ThreadLocal<RecordingTrack> own = new ThreadLocal<>();
    private final List<RecordingTrack> tracks = new CopyOnWriteArrayList<>();
    private final List<KeptCall> kept = new ArrayList<>();
    private final Map<Long, Integer> callsByArguments = new HashMap<>();

    public Recording(Wire wire, Wanted wanted) {
        this.wire = wire;
        this.wanted = wanted;
        lines = new LineCounts(wanted.lines);
        routes = new Routes(wanted.methods);
        history = new TestCalls(wanted.describers);
        startsElsewhere = new boolean[wanted.methods];
        calledByTest = new int[wanted.methods];
    }

    public Track track() {
        RecordingTrack track = own.get();
        if (track == null) {
            synchronized (tracks) {
                track = new RecordingTrack(this, tracks.size());
                tracks.add(track);
            }
            own.set(track);
        }
        return track;
    }

    /** Counts a call among those of its method that have such arguments, on any thread. */
    synchronized long keyByArguments(int method, int arguments) {
        long first = Wanted.key(arguments + 1, method, 0);
        return first + callsByArguments.merge(first, 1, Integer::sum);
    }

    synchronized void keep(KeptCall call) {
        kept.add(call);
    }

    boolean othersAreInProgram(Track one) {
        for (RecordingTrack track : tracks) {
            if (track != one && track.depth > 0 && track.thread.isAlive()) {
                return true;
            }
        }
        return false;
    }

    @Override
    public void start() {
        wire.send(Message.START.name());
        Tap.use(this);
    }

    @Override
    public void stop(Throwable failure) {
        Tap.use(null);
        history.noteFailure(failure);
    }

    @Override
    public synchronized void report() {
        tracks.forEach(RecordingTrack::finish);
        routes.report(wire);
        wire.send(Message.PHASES.name(), history.phases().toString());
        Tap.divert(Looking.refusing());
        kept.forEach(call -> call.report(wire));
        Tap.divert(null);
        named.secrets.forEach((text, name) -> wire.send(Message.NAMED.name(), name, text));
        named.entries.forEach((name, text) -> wire.send(Message.NAMED.name(), name, text));
        wire.send(Message.TOTALS.name(), lines.totals());
    }
}
