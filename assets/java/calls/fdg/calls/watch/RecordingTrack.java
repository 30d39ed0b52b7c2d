package fdg.calls.watch;

import fdg.calls.Tap;
import fdg.calls.look.CallValues;
import fdg.calls.look.Futures;
import fdg.calls.look.MockCall;
import fdg.calls.watch.Routes.Ending;
import java.util.ArrayList;
import java.util.List;

/** Logs one thread's calls, and passes its values to those that are kept. Trouble in looking never reaches the test. */
final class RecordingTrack extends StackTrack {
    /** Fields and mocks are noted for this many events after a kept call begins or ends, which bounds the cost. */
    private static final int ATTENTION = 200_000;

    final int number;
    final CallLog log;
    /** By line, this thread's own. Null until it has a kept call. */
    long[] counts;

    private final List<KeptCall> open = new ArrayList<>();
    /** Of the call that is beginning, if it may be wanted. */
    private final List<Object> arguments = new ArrayList<>();

    private Object receiver;
    private boolean mayBeWanted;
    private TestCalls.Call testCall;
    private int attention;
    private int switches;
    private MockCall mockCall;
    private int mockDepth;

    RecordingTrack(Recording recording, int number) {
        super(recording);
        this.number = number;
        log = new CallLog(recording, number);
    }

    @Override
    void began(Frame frame) {
        frame.loggedBefore = log.count;
        if (depth == 0) {
            beganOutermost(frame);
        }
        Wanted wanted = recording.wanted;
        mayBeWanted =
                wanted.byArguments[frame.method] || wanted.byPath[frame.method] && wanted.find(frame.path) != null;
        wantsNumbers = mayBeWanted || mockCall != null;
    }

    private void beganOutermost(Frame frame) {
        RecordingTrack test = recording.testTrack;
        recording.entries++;
        frame.host = test == this ? null : test;
        testCall = null;
        if (frame.host == null) {
            testCall = recording.history.begin(++recording.testCalls, frame.method, recording.assertions);
            recording.lines.enter(recording.wanted.phases.of(recording.testCalls));
        } else {
            recording.startsElsewhere[frame.method] = true;
            frame.hostLogged = test.log.count;
            frame.hostDepth = test.depth;
        }
        frame.testCall = recording.testCalls;
    }

    @Override
    public void receiver(Object value) {
        receiver = mayBeWanted ? value : null;
        if (depth == 1 && testCall != null) {
            testCall.take(value);
        }
    }

    @Override
    public void argument(Object value) {
        boolean isPlain = value instanceof String || CallValues.isBox(value);
        noteArgument(isPlain ? value.hashCode() : value instanceof Enum ? ((Enum<?>) value).ordinal() : 0);
        if (mayBeWanted) {
            arguments.add(value);
        }
        // A number is boxed only where it is wanted, and such a box is no object of the test's.
        if (depth == 1 && testCall != null && !(wantsNumbers && value instanceof Number && isPlain)) {
            testCall.take(value);
        }
    }

    @Override
    public void entered() {
        if (!mayBeWanted) {
            return;
        }
        mayBeWanted = false;
        try {
            KeptCall call = KeptCall.ifWanted(this, top);
            if (call != null) {
                counts = counts == null ? new long[recording.wanted.lines] : counts;
                look(() -> call.begin(receiver, arguments));
                open.add(call);
                top.kept = call;
                attention = ATTENTION;
                switches += call.switches ? 1 : 0;
                recording.isSwitchedEverywhere |= call.switches && call.beganAlone && !hasPeers();
            }
        } catch (RuntimeException | Error trouble) {
            // The call is not kept.
        }
        receiver = null;
        arguments.clear();
        noteWants();
    }

    private static void look(Runnable looking) {
        Tap.divert(Looking.refusing());
        try {
            looking.run();
        } finally {
            Tap.divert(null);
        }
    }

    /** Whether other threads do the same work as this one, as in a parallel stream, and not work that it handed them. */
    boolean hasPeers() {
        for (int at = 1; at <= depth; at++) {
            if (recording.startsElsewhere[frames[at].method]) {
                return true;
            }
        }
        return false;
    }

    private void noteWants() {
        wantsNumbers = top.kept != null || mockCall != null;
    }

    @Override
    public void line(int line) {
        top.ownLines |= 1L << line;
        recording.lines.add(line);
        if (counts != null) {
            counts[line]++;
        }
    }

    @Override
    public void constructed(Object value) {
        super.constructed(value);
        result(value);
    }

    @Override
    public void result(Object value) {
        if (top.kept != null) {
            top.kept.result = value;
        }
        if (depth == 1 && testCall != null) {
            testCall.give(value);
        }
    }

    @Override
    void ended(Frame frame, Throwable thrown, boolean isLost) {
        Ending ending = isLost ? Ending.UNFINISHED : thrown != null ? Ending.THREW : Ending.RETURNED;
        if (depth < mockDepth) {
            endMockCall(null, true);
        }
        noteWants();
        KeptCall call = frame.kept;
        int place = log.count;
        if (recording.wanted.mostLogged > 0) {
            log.add(frame, ending, depth == 0);
        }
        frame.kept = null;
        if (call == null || !open.remove(call)) {
            return;
        }
        attention = open.isEmpty() ? 0 : ATTENTION;
        if (call.switches) {
            switches--;
            recording.isSwitchedEverywhere = false;
            recording.switchedFuture = Futures.isPending(call.result) ? call.result : recording.switchedFuture;
        }
        try {
            if (!isLost) {
                look(() -> call.end(frame, place, thrown));
                recording.keep(call);
            }
        } catch (RuntimeException | Error trouble) {
            // The call is not kept.
        }
    }

    /** Logs the calls that have not ended. Their thread may still be running. */
    void finish() {
        if (recording.wanted.mostLogged == 0) {
            return;
        }
        synchronized (log) {
            Frame[] stack = frames;
            for (int at = Math.min(depth, stack.length - 1); at > 0; at--) {
                log.add(stack[at], Ending.UNFINISHED, at == 1);
            }
            log.close();
        }
    }

    @Override
    public boolean isSwitched() {
        return switches > 0
                || recording.isSwitchedEverywhere
                || recording.wanted.switched.test(top.method)
                || recording.switchedFuture != null
                        && recording.testTrack != this
                        && Futures.isPending(recording.switchedFuture);
    }

    @Override
    public void step() {
        // A lambda of the test's may run on any thread while the test waits in the program.
        RecordingTrack test = recording.testTrack;
        if (depth == 0 && test != this && (test == null || test.depth == 0)) {
            recording.testTrack = this;
        }
    }

    @Override
    public void checked() {
        recording.assertions += depth == 0 ? 1 : 0;
    }

    @Override
    public void testThrew(Throwable thrown) {
        recording.history.noteThrow(thrown);
    }

    @Override
    public void secret(Object value) {
        if (value instanceof String) {
            recording.named.noteSecret(value);
        } else if (value != null) {
            look(() -> recording.named.noteSecret(value));
        }
    }

    @Override
    public void read(Object owner, String field) {
        if (attention > 0) {
            attention -= open.size();
            for (int at = 0; at < open.size(); at++) {
                open.get(at).values.noteRead(owner, field);
            }
        }
    }

    @Override
    public void calling(Object callee, String nameAndDescriptor) {
        if (attention > 0 && mockCall == null) {
            attention--;
            mockCall = MockCall.of(callee, nameAndDescriptor, recording.named);
            mockDepth = mockCall == null ? 0 : depth;
            noteWants();
        }
    }

    @Override
    public void passing(Object value) {
        if (mockCall != null && depth == mockDepth) {
            look(() -> mockCall.pass(value));
        }
    }

    @Override
    public void got(Object value) {
        if (depth == mockDepth) {
            endMockCall(value, false);
        }
    }

    @Override
    public void caught(int method) {
        super.caught(method);
        if (depth == mockDepth) {
            endMockCall(null, true);
        }
    }

    private void endMockCall(Object value, boolean threw) {
        MockCall ended = mockCall;
        mockCall = null;
        mockDepth = 0;
        if (ended != null) {
            look(() -> ended.end(value, threw));
            open.forEach(call -> call.values.noteMockCall(ended));
            ended.release();
            noteWants();
        }
    }
}
