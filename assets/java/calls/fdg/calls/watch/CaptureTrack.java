package fdg.calls.watch;

import fdg.calls.look.MockCall;
import fdg.calls.look.Mocks;
import java.util.ArrayList;
import java.util.List;

/** Passes one thread's values to its kept calls. Trouble in looking costs that call, and never reaches the test. */
final class CaptureTrack extends StackTrack {
    /** Fields and mocks are noted for this many events after a kept call begins or ends, which bounds the cost. */
    private static final int ATTENTION = 200_000;

    private final Capture capture;
    private final List<KeptCall> open = new ArrayList<>();
    /** By line, this thread's own. Null until it has a kept call. */
    long[] counts;

    private int attention;
    private int switches;
    private MockCall mockCall;
    private int mockDepth;

    CaptureTrack(Capture capture) {
        super(capture);
        this.capture = capture;
    }

    @Override
    void began(Frame frame) {
        capture.clock++;
        if (depth == 1 && isInTestCall) {
            capture.lines.enter(capture.phases.of(capture.testCalls));
        }
        frame.kept = null;
        if (frame.ordinal >= capture.nextWished[frame.method]) {
            try {
                frame.kept = capture.grant(frame.method, frame.ordinal);
            } catch (VirtualMachineError noRoom) {
                // The call is not kept.
            }
        }
        noteWants();
    }

    private void noteWants() {
        wantsNumbers = top.kept != null || mockCall != null;
    }

    @Override
    public void receiver(Object value) {
        if (top.kept != null) {
            top.kept.receiver = value;
        }
    }

    @Override
    public void argument(Object value) {
        if (top.kept != null) {
            top.kept.arguments.add(value);
        }
    }

    @Override
    public void entered() {
        KeptCall call = top.kept;
        if (call == null) {
            return;
        }
        top.kept = null;
        try {
            counts = counts == null ? new long[capture.lines.counts.length] : counts;
            call.begin(this);
            open.add(call);
        } catch (RuntimeException | LinkageError | VirtualMachineError trouble) {
            return;
        }
        top.kept = call;
        attention = ATTENTION;
        if (call.switches) {
            switches++;
            capture.isSwitchedEverywhere = call.beganAlone;
        }
    }

    @Override
    public void line(int line) {
        capture.lines.add(line);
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
    }

    @Override
    void ended(Frame frame, Throwable thrown, boolean isLost) {
        KeptCall call = frame.kept;
        frame.kept = null;
        if (depth < mockDepth) {
            endMockCall(null, true);
        }
        noteWants();
        if (call == null || !open.remove(call)) {
            return;
        }
        attention = open.isEmpty() ? 0 : ATTENTION;
        if (call.switches) {
            switches--;
            capture.isSwitchedEverywhere = false;
        }
        try {
            if (!isLost) {
                call.end(this, thrown);
                capture.keep(call);
            }
        } catch (RuntimeException | LinkageError | VirtualMachineError trouble) {
            // The call is not kept.
        }
    }

    @Override
    public boolean isSwitched() {
        return switches > 0 || capture.isSwitchedEverywhere || capture.undone.test(top.method);
    }

    @Override
    public void read(Object owner, String field) {
        if (attention > 0) {
            attention -= open.size();
            for (int at = 0; at < open.size(); at++) {
                open.get(at).sight.noteRead(owner, field);
            }
        }
    }

    @Override
    public void calling(Object receiver, String nameAndDescriptor) {
        if (attention > 0 && mockCall == null) {
            attention--;
            if (Mocks.isMock(receiver)) {
                mockCall = new MockCall(receiver, nameAndDescriptor, capture.secrets);
                mockDepth = depth;
                noteWants();
            }
        }
    }

    @Override
    public void passing(Object value) {
        if (mockCall != null && depth == mockDepth) {
            mockCall.pass(value);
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
            ended.end(value, threw);
            open.forEach(call -> call.sight.noteMockCall(ended));
            ended.release();
            noteWants();
        }
    }
}
