package fdg.calls.watch;

import fdg.calls.look.Sight;
import fdg.calls.look.Signature;
import java.util.ArrayList;
import java.util.List;

/** A call that will be a question: where it stands in the run, the lines that it ran, and its {@link Sight}. */
final class KeptCall {
    /** Of a deeper stack, this many frames are kept from each end. */
    private static final int STACK_END = 150;

    final int method;
    final long ordinal;
    final boolean switches;
    final List<Object> arguments = new ArrayList<>();
    Object receiver;
    Object result;

    long began;
    long ended;
    Phase phase;
    int linesSeenBefore;
    /** Whether no other thread was in the program when it began. */
    boolean beganAlone;

    String counts;
    /** A line for each frame beneath it, innermost first: class, method and line, with spaces between. */
    String stack;

    Sight sight;

    private final Capture capture;
    private final Signature signature;
    private long[] ownMark;
    private long[] sharedMark;

    KeptCall(Capture capture, Capture.Wish wish, int method, long ordinal) {
        this.capture = capture;
        this.signature = wish.signature;
        this.switches = wish.switches;
        this.method = method;
        this.ordinal = ordinal;
    }

    void begin(CaptureTrack track) {
        began = capture.clock;
        phase = capture.lines.phase();
        beganAlone = !capture.othersAreInProgram(track);
        ownMark = capture.lines.mark(track.counts);
        sharedMark = capture.lines.mark(capture.lines.counts);
        linesSeenBefore = ownMark.length;
        stack = callers();
        sight = new Sight(signature, receiver, arguments, capture.secrets);
        receiver = null;
        arguments.clear();
    }

    void end(CaptureTrack track, Throwable thrown) {
        ended = capture.clock + 1;
        // What other threads both began and ended meanwhile was, as a rule, done for this call.
        counts = beganAlone && !capture.othersAreInProgram(track)
                ? capture.lines.since(sharedMark, capture.lines.counts)
                : capture.lines.since(ownMark, track.counts);
        sight.end(result, thrown);
        result = null;
        ownMark = null;
        sharedMark = null;
    }

    private static String callers() {
        StackTraceElement[] frames = new Throwable().getStackTrace();
        int own = 0;
        while (frames[own].getClassName().startsWith("fdg.calls.")) {
            own++;
        }
        StringBuilder text = new StringBuilder();
        for (int at = own + 1; at < frames.length; at++) {
            if (at < STACK_END || at >= frames.length - STACK_END) {
                StackTraceElement frame = frames[at];
                text.append(frame.getClassName()).append(' ').append(frame.getMethodName());
                text.append(' ').append(frame.getLineNumber()).append('\n');
            }
        }
        return text.toString();
    }
}
