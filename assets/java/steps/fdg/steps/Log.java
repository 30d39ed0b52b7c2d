package fdg.steps;

import fdg.calls.watch.Callees;
import java.lang.ref.SoftReference;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;

/** The latest events of one run, of all threads in one order. */
final class Log {
    /** A call under way. */
    private static final class Frame {
        int site;
        /** Which call of its method by its nearest caller in the program this is, from 1. */
        int number;
        /** The nearest call of the program, which may be this one. */
        Frame counter;

        final Callees callees = new Callees();
    }

    /** One thread's open calls. Frames past its depth are kept for later calls. */
    private static final class Stack {
        final Thread thread = Thread.currentThread();
        final List<Frame> frames = new ArrayList<>();
        int number;
        int depth;
    }

    /** False while the calls are counted that are too early to be kept. */
    boolean isRecording;
    /** Whether the start of the run is missing. */
    boolean isCut;

    private final int mostChunks;
    private long callsToSkip;
    /** By method of the program: how often the tests have called it. */
    private final int[] calledByTests;

    /** They keep the test's objects alive, so they give way when it needs the memory. */
    private final Deque<SoftReference<Chunk>> full = new ArrayDeque<>();

    private final List<Stack> stacks = new ArrayList<>();
    private final ThreadLocal<Stack> own = new ThreadLocal<>();
    private int threads;
    private Chunk chunk;
    /** The thread of the chunk's last event. */
    private Thread writer;

    private Stack latest;

    Log(int methods, int mostEvents, long callsToSkip) {
        calledByTests = new int[methods];
        mostChunks = Math.max(1, mostEvents / Chunk.EVENTS - 1);
        this.callsToSkip = callsToSkip;
        isCut = callsToSkip > 0;
        isRecording = !isCut;
    }

    synchronized void enter(int site, int method) {
        Stack stack = stack();
        if (stack.depth == stack.frames.size()) {
            stack.frames.add(new Frame());
        }
        Frame frame = stack.frames.get(stack.depth);
        Frame caller = stack.depth == 0 ? null : stack.frames.get(stack.depth - 1).counter;
        frame.site = site;
        frame.number = method < 0 ? 0 : caller == null ? ++calledByTests[method] : caller.callees.count(method);
        frame.counter = method < 0 ? caller : frame;
        frame.callees.clear();
        if (method >= 0 && --callsToSkip == 0) {
            isRecording = true;
        }
        if (isRecording) {
            add(Chunk.ENTER, site, frame.number, null);
        }
        stack.depth++;
    }

    /** Calls above this one have ended unseen. One that began before the log did is not on the stack. */
    synchronized void leave(int kind, int site, Object thrown) {
        if (isRecording) {
            add(kind, site, 0, thrown);
        }
        Stack stack = stack();
        for (int at = stack.depth - 1; at >= 0; at--) {
            if (stack.frames.get(at).site == site) {
                stack.depth = at;
                return;
            }
        }
    }

    synchronized void add(int kind, int site, long number, Object object) {
        if (chunk == null || chunk.size + 2 > Chunk.EVENTS) {
            startChunk();
        }
        if (writer != Thread.currentThread()) {
            chunk.add(Chunk.THREAD, stack().number, 0, null);
            writer = Thread.currentThread();
        }
        chunk.add(kind, site, number, object);
    }

    private Stack stack() {
        if (latest == null || latest.thread != Thread.currentThread()) {
            Stack stack = own.get();
            if (stack == null) {
                stack = new Stack();
                stack.number = threads++;
                stacks.add(stack);
                own.set(stack);
            }
            latest = stack;
        }
        return latest;
    }

    private void startChunk() {
        Chunk next = new Chunk();
        for (Iterator<Stack> each = stacks.iterator(); each.hasNext(); ) {
            Stack stack = each.next();
            if (!stack.thread.isAlive()) {
                each.remove();
                continue;
            }
            for (Frame frame : stack.frames.subList(0, stack.depth)) {
                next.open.add(new int[] {stack.number, frame.site, frame.number});
            }
        }
        if (chunk != null) {
            full.add(new SoftReference<>(chunk));
        }
        chunk = next;
        writer = null;
        while (full.size() > mostChunks) {
            full.remove();
            isCut = true;
        }
    }

    /** The unbroken stretch that ends the run. Nothing is added to it afterwards. */
    synchronized List<Chunk> close() {
        List<Chunk> kept = new ArrayList<>();
        for (SoftReference<Chunk> reference : full) {
            Chunk earlier = reference.get();
            if (earlier == null) {
                kept.clear();
                isCut = true;
            } else {
                kept.add(earlier);
            }
        }
        if (chunk != null) {
            kept.add(chunk);
        }
        full.clear();
        chunk = null;
        isRecording = false;
        return kept;
    }
}
