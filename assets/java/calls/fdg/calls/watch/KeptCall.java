package fdg.calls.watch;

import fdg.Wire;
import fdg.calls.Message;
import fdg.calls.look.CallValues;
import java.util.List;
import java.util.function.Function;

/** A call that fdg wants: where it stands in the run, the lines that it ran, and its values. */
final class KeptCall {
    /** Of a deeper stack, this many frames are kept from each end. */
    private static final int STACK_END = 150;

    final boolean switches;
    Object result;
    /** Whether no other thread was in the program when it began. */
    boolean beganAlone;

    CallValues values;

    private final RecordingTrack track;
    private final Recording recording;
    private final Function<Object, String> print;
    private final String className;
    private final long keyByArguments;
    private int entriesBefore;
    private long[] ownMark;
    private long[] sharedMark;
    private String stack;
    private String[] message;

    private KeptCall(RecordingTrack track, long keyByArguments, Wanted.Call one, Wanted.Call other) {
        this.track = track;
        this.keyByArguments = keyByArguments;
        recording = track.recording;
        print = recording.wanted.prints ? Looking::print : null;
        className = one.className;
        switches = one.switches || other != null && other.switches;
    }

    /** Null unless fdg has named this call, in either way. */
    static KeptCall ifWanted(RecordingTrack track, StackTrack.Frame frame) {
        Wanted wanted = track.recording.wanted;
        long key = wanted.byArguments[frame.method]
                ? track.recording.keyByArguments(frame.method, frame.arguments & 0xFFFF)
                : 0;
        Wanted.Call byPath = wanted.find(frame.path);
        Wanted.Call byArguments = wanted.find(key);
        return byPath == null && byArguments == null
                ? null
                : new KeptCall(track, key, byPath == null ? byArguments : byPath, byArguments);
    }

    void begin(Object receiver, List<Object> arguments) {
        entriesBefore = recording.entries;
        beganAlone = !recording.othersAreInProgram(track);
        ownMark = recording.lines.mark(track.counts);
        sharedMark = recording.lines.mark(recording.lines.counts);
        stack = callers();
        values = new CallValues(owner(), receiver, arguments, recording.named);
        values.printInputs(print);
    }

    /** Null where the thread's class loader does not know it. */
    private Class<?> owner() {
        try {
            return Class.forName(className, false, Thread.currentThread().getContextClassLoader());
        } catch (ClassNotFoundException | LinkageError unknown) {
            return null;
        }
    }

    /** {@code place} is the call's in its thread's log. */
    void end(StackTrack.Frame frame, int place, Throwable thrown) {
        boolean endedAlone = !recording.othersAreInProgram(track);
        // What other threads both began and ended meanwhile was, as a rule, done for this call.
        boolean holdsOthers = beganAlone && endedAlone && !track.hasPeers() && !recording.startsElsewhere[frame.method];
        String counts = holdsOthers
                ? recording.lines.since(sharedMark, recording.lines.counts)
                : recording.lines.since(ownMark, track.counts);
        values.end(result, thrown, print);
        boolean isShared = !holdsOthers && !(beganAlone && endedAlone && entriesBefore == recording.entries);
        message = new String[] {
            Message.CALL.name(),
            Long.toUnsignedString(frame.path),
            Long.toUnsignedString(keyByArguments),
            track.number + ":" + place,
            Integer.toString(frame.method),
            Long.toUnsignedString(frame.ownLines),
            Integer.toString(frame.arguments & 0xFFFF),
            Integer.toString(ownMark.length),
            counts,
            stack,
            Boolean.toString(isShared),
            null
        };
        result = null;
        ownMark = null;
        sharedMark = null;
    }

    void report(Wire wire) {
        values.lookAgain();
        message[message.length - 1] = values.toJson();
        wire.send(message);
        message = null;
        values = null;
    }

    /** A line for each frame beneath the call, innermost first: class, method and line, with spaces between. */
    private static String callers() {
        StackTraceElement[] frames = new Throwable().getStackTrace();
        int own = 0;
        while (!frames[own].getClassName().equals("fdg.calls.Tap")) {
            own++;
        }
        StringBuilder text = new StringBuilder();
        for (int at = own + 2; at < frames.length; at++) {
            if (at < STACK_END || at >= frames.length - STACK_END) {
                StackTraceElement frame = frames[at];
                text.append(frame.getClassName()).append(' ').append(frame.getMethodName());
                text.append(' ').append(frame.getLineNumber()).append('\n');
            }
        }
        return text.toString();
    }
}
