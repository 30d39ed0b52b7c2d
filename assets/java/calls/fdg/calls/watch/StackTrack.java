package fdg.calls.watch;

import java.util.Arrays;

/** Keeps a thread's stack of calls, and mends it where an exception got past a probe. */
abstract class StackTrack extends Track {
    static final class Frame {
        int method;
        /** Which call of its method this is, from 1. */
        long ordinal;

        boolean isDelegating;
        /** A bit for each of its own lines that has run, by the line's number modulo 64. */
        long ownLines;
        /** The same for the calls beneath it. */
        long innerLines;
        /** How many calls it has made, at any depth. */
        long size;
        /** Null unless the call is kept. */
        KeptCall kept;
    }

    private Frame[] frames = {new Frame()};
    int depth;
    /** At depth 0 it stands for the test. */
    Frame top = frames[0];
    /** Whether the outermost call now open is one of the test's own. */
    boolean isInTestCall;

    StackTrack(Watch watch) {
        super(watch, Thread.currentThread());
    }

    abstract void began(Frame frame);

    /** The frame is off the stack already. It {@code isLost} where nobody saw how it ended. */
    abstract void ended(Frame frame, Throwable thrown, boolean isLost);

    @Override
    public final void enter(int method) {
        if (depth + 1 == frames.length) {
            grow();
        }
        if (depth == 0) {
            isInTestCall = watch.testTrack == this || watch.testTrack == null;
            watch.testCalls += isInTestCall ? 1 : 0;
        }
        Frame frame = frames[++depth];
        frame.method = method;
        frame.ordinal = ++watch.calls[method];
        frame.isDelegating = false;
        top = frame;
        began(frame);
    }

    private void grow() {
        Frame[] more = Arrays.copyOf(frames, frames.length * 2 + 30);
        for (int at = frames.length; at < more.length; at++) {
            more[at] = new Frame();
        }
        frames = more;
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

    @Override
    public final void step() {
        if (depth == 0) {
            watch.testTrack = this;
        }
    }

    @Override
    final boolean isInProgram() {
        return depth > 0;
    }

    /** False for a call that began before the watch did. */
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
        ended(frame, thrown, isLost);
    }
}
