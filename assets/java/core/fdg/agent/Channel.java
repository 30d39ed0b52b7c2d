package fdg.agent;

import fdg.Message;
import fdg.report.Sink;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.File;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/**
 * The agent's link to fdg: two named pipes, since the build owns the standard streams. Unlike a socket, a pipe
 * survives an interrupt and leaves the JVM's network settings unread.
 *
 * <p>A message is a count of fields, and then each field's length and bytes. The JVM ends when fdg has gone.
 */
final class Channel implements Sink {
    private static final long LONG_WAIT = TimeUnit.SECONDS.toNanos(2);

    private final DataOutputStream out;
    private final DataInputStream in;
    private long heldUp = System.nanoTime();

    /** Takes the first pair of pipes in the folder that no other JVM has taken. */
    Channel(File folder) throws IOException {
        int number = 0;
        while (!new File(folder, number + ".taken").createNewFile()) {
            number++;
        }
        File toFdg = new File(folder, number + ".up");
        while (!toFdg.exists()) {
            LockSupport.parkNanos(1_000_000);
        }
        out = new DataOutputStream(new BufferedOutputStream(new FileOutputStream(toFdg), 1 << 16));
        in = new DataInputStream(new BufferedInputStream(new FileInputStream(new File(folder, number + ".down"))));
    }

    @Override
    public void send(Message kind, String... fields) {
        post(kind, fields);
    }

    /** Each field is a string or an array of bytes. */
    private synchronized void post(Message kind, Object[] fields) {
        try {
            out.writeInt(fields.length + 1);
            write(kind.word);
            for (Object field : fields) {
                write(field);
            }
            out.flush();
        } catch (IOException nobodyIsListening) {
            Runtime.getRuntime().halt(1);
        }
    }

    /** Gives the fields of the reply, after its kind. */
    synchronized byte[][] ask(Message kind, Message reply, Object... fields) {
        long start = System.nanoTime();
        post(kind, fields);
        try {
            byte[][] answer = new byte[in.readInt() - 1][];
            Message.among(text(read()), reply);
            for (int i = 0; i < answer.length; i++) {
                answer[i] = read();
            }
            heldUp = System.nanoTime() - start > LONG_WAIT ? System.nanoTime() : heldUp;
            return answer;
        } catch (IOException nobodyIsListening) {
            Runtime.getRuntime().halt(1);
            throw new IllegalStateException(nobodyIsListening);
        }
    }

    @Override
    public void awaitTurn() {
        ask(Message.TURN, Message.PROCEED);
    }

    @Override
    public synchronized long lastHeldUp(long otherwise) {
        return heldUp - otherwise > 0 ? heldUp : otherwise;
    }

    static String text(byte[] field) {
        return new String(field, StandardCharsets.UTF_8);
    }

    /** The items of a field that holds a list. */
    static String[] items(byte[] field) {
        return field.length == 0 ? new String[0] : text(field).split("\0", -1);
    }

    private void write(Object field) throws IOException {
        byte[] bytes =
                field instanceof byte[] ? (byte[]) field : field.toString().getBytes(StandardCharsets.UTF_8);
        out.writeInt(bytes.length);
        out.write(bytes);
    }

    private byte[] read() throws IOException {
        byte[] bytes = new byte[in.readInt()];
        in.readFully(bytes);
        return bytes;
    }
}
