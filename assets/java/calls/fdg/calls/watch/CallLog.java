package fdg.calls.watch;

import fdg.calls.Message;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/** One thread's calls in the order that they end, as {@code record/call_log.rs} reads them. It holds no value. */
final class CallLog {
    private static final int CHUNK = 1 << 16;
    private static final int LONGEST_ENTRY = 128;

    /** How many calls it has. */
    int count;

    private final Recording recording;
    private final int thread;
    private byte[] bytes = new byte[4 * LONGEST_ENTRY];
    private int length;
    private boolean isClosed;

    CallLog(Recording recording, int thread) {
        this.recording = recording;
        this.thread = thread;
    }

    /** A call that overflows the stack in here is left out whole. */
    synchronized void add(StackTrack.Frame frame, Routes.Ending ending, boolean isOutermost) {
        Routes.Route route = recording.routes.of(frame, ending);
        int beneath = count - frame.loggedBefore;
        boolean isExample = Long.bitCount(++route.count) == 1 || beneath > 0 || frame.kept != null;
        if (isClosed || recording.logged >= recording.wanted.mostLogged && !isExample) {
            return;
        }
        if (length + LONGEST_ENTRY > bytes.length) {
            bytes = Arrays.copyOf(bytes, 2 * bytes.length);
        }
        int at = put(length, 2L * route.number + (isOutermost ? 1 : 0));
        at = put(put(put(at, beneath), frame.number), frame.arguments & 0xFFFF);
        if (isOutermost) {
            at = put(put(at, frame.testCall), frame.host == null ? 0 : frame.host.number + 1);
        }
        if (isOutermost && frame.host != null) {
            at = put(put(put(at, frame.hostDepth), frame.hostLogged), frame.host.log.count);
        }
        length = at;
        count++;
        recording.logged++;
        // Deep in a recursion there may be no stack left to send with.
        if (length > CHUNK && (frame.depth < 200 || length > 256 * CHUNK)) {
            send();
        }
    }

    /** Five bits to a character, lowest first. */
    private int put(int start, long number) {
        int at = start;
        long rest = number;
        for (; rest >= 32; rest >>>= 5) {
            bytes[at++] = (byte) ('^' + (rest & 31));
        }
        bytes[at] = (byte) ('0' + rest);
        return at + 1;
    }

    private void send() {
        recording.wire.send(
                Message.LOG.name(),
                Integer.toString(thread),
                new String(bytes, 0, length, StandardCharsets.ISO_8859_1));
        length = 0;
    }

    synchronized void close() {
        isClosed = true;
        send();
    }
}
