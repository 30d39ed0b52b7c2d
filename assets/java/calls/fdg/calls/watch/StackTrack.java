package fdg.calls.watch;

import java.util.Arrays;

/** Keeps a thread's stack of calls with the path of each, and mends it where an exception got past a probe. */
abstract class StackTrack extends Track {
    static final class Frame {
        int depth;
        int method;
        /** Which call of its method by its caller this is, from 1. */
        int number;
        /** A hash of those two for it and each of its callers. */
        long path;
        /** A hash of its numbers, strings and constants. */
        int arguments;

        boolean isDelegating;
        /** A bit for each of its own lines that has run, by the line's number modulo 64. */
        long ownLines;
        /** The same for the calls beneath it. */
        long innerLines;

        int loggedBefore;
        /** Null unless the call is kept. */
        KeptCall kept;

        // Of an outermost call: the test's latest call, and on another thread, where the test's thread stood.
        long testCall;
        RecordingTrack host;
        int hostDepth;
        int hostLogged;

        final Callees callees = new Callees();
    }

    Frame[] frames = {new Frame()};
    int depth;
    /** At depth 0 it stands for the test. */
    Frame top = frames[0];

    StackTrack(Recording recording) {
        super(recording, Thread.currentThread());
    }

    abstract void began(Frame frame);

    /** The frame is off the stack already. It {@code isLost} where nobody saw how it ended. */
    abstract void ended(Frame frame, Throwable thrown, boolean isLost);

    @Override
    public final void enter(int method) {
        if (depth + 1 == frames.length) {
            grow();
        }
        Frame frame = frames[depth + 1];
        frame.method = method;
        frame.number = depth == 0 ? ++recording.calledByTest[method] : top.callees.count(method);
        frame.path = Wanted.key(top.path, method, frame.number);
        frame.callees.clear();
        frame.arguments = 0;
        frame.ownLines = 0;
        frame.innerLines = 0;
        frame.kept = null;
        frame.isDelegating = false;
        frame.depth = depth + 1;
        began(frame);
        depth++;
        top = frame;
    }

    private void grow() {
        Frame[] more = Arrays.copyOf(frames, frames.length * 2 + 30);
        for (int at = frames.length; at < more.length; at++) {
            more[at] = new Frame();
        }
        frames = more;
    }

    @Override
    public final void noteArgument(int hash) {
        top.arguments = 31 * top.arguments + (hash ^ hash >>> 16);
    }

    @Override
    public final void delegating() {
        top.isDelegating = depth > 0;
    }

    @Override
    public void constructed(Object value) {
        top.isDelegating = false;
    }

    @Override
    public final void returned(int method) {
        if (unwindTo(method)) {
            pop(null, false);
        }
    }

    @Override
    public final void threw(Throwable thrown, int method) {
        if (unwindTo(method)) {
            do {
                pop(thrown, false);
            } while (top.isDelegating);
        }
    }

    @Override
    public void caught(int method) {
        unwindTo(method);
    }

    /** False for a call that began before the recording did. */
    private boolean unwindTo(int method) {
        int at = depth;
        while (at > 0 && frames[at].method != method) {
            at--;
        }
        while (at > 0 && depth > at) {
            pop(null, true);
        }
        return at > 0;
    }

    private void pop(Throwable thrown, boolean isLost) {
        Frame frame = top;
        top = frames[--depth];
        top.innerLines |= frame.innerLines | Long.rotateLeft(frame.ownLines, frame.method * 7);
        ended(frame, thrown, isLost);
    }
}
