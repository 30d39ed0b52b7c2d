package fdg;

import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;

/**
 * Messages to and from fdg: a line each, of tab-separated fields with backslash escapes. Outgoing lines
 * carry a mark, because native code and child processes can write to the same stream.
 */
public final class Wire {
    private static final String MARK = "\n\u0001fdg";
    private static final long LOG_LIMIT = 32L << 20;

    private final OutputStream out = new FileOutputStream(FileDescriptor.out);
    private final BlockingQueue<String> received = new LinkedBlockingQueue<>();

    private Wire() {}

    /** Takes over the standard streams. What the program prints goes to the log, and it reads nothing. */
    public static Wire open() {
        PrintStream log = new PrintStream(new Log(), true);
        System.setOut(log);
        System.setErr(log);
        System.setIn(new ByteArrayInputStream(new byte[0]));
        Wire wire = new Wire();
        startDaemon("fdg-wire", wire::listen);
        return wire;
    }

    /** Outside the main thread group, which tests inspect and interrupt. */
    public static void startDaemon(String name, Runnable work) {
        ThreadGroup group = Thread.currentThread().getThreadGroup();
        Thread thread = new Thread(group.getParent() == null ? group : group.getParent(), work, name);
        thread.setDaemon(true);
        thread.start();
    }

    private void listen() {
        try (BufferedReader in = new BufferedReader(
                new InputStreamReader(new FileInputStream(FileDescriptor.in), StandardCharsets.UTF_8))) {
            for (String line = in.readLine(); line != null; line = in.readLine()) {
                received.add(line);
            }
        } catch (IOException e) {
            e.printStackTrace();
        }
        Runtime.getRuntime().halt(0);
    }

    /** Waits for the next message. */
    public String[] read() {
        while (true) {
            try {
                String[] fields = received.take().split("\t", -1);
                for (int i = 0; i < fields.length; i++) {
                    fields[i] = unescape(fields[i]);
                }
                return fields;
            } catch (InterruptedException leftOverFromATest) {
                // The flag is clear now.
            }
        }
    }

    public synchronized void send(String... fields) {
        StringBuilder line = new StringBuilder(MARK);
        for (String field : fields) {
            line.append('\t');
            for (int i = 0; i < field.length(); i++) {
                char c = field.charAt(i);
                int escape = c < ' ' || c == '\\' ? "\t\n\r\\".indexOf(c) : -1;
                if (escape < 0) {
                    line.append(c);
                } else {
                    line.append('\\').append("tnr\\".charAt(escape));
                }
            }
        }
        try {
            out.write(line.append('\n').toString().getBytes(StandardCharsets.UTF_8));
        } catch (IOException nobodyIsListening) {
            Runtime.getRuntime().halt(0);
        }
    }

    /** Ascending numbers as half-open ranges: {@code 0-2,5-6}. */
    public static String ranges(int[] numbers) {
        StringBuilder text = new StringBuilder();
        for (int i = 0; i < numbers.length; i++) {
            text.append(i == 0 ? "" : ",").append(numbers[i]);
            while (i + 1 < numbers.length && numbers[i + 1] == numbers[i] + 1) {
                i++;
            }
            text.append('-').append(numbers[i] + 1);
        }
        return text.toString();
    }

    private static String unescape(String field) {
        StringBuilder text = new StringBuilder();
        for (int i = 0; i < field.length(); i++) {
            char c = field.charAt(i);
            text.append(c == '\\' ? "\t\n\r\\".charAt("tnr\\".indexOf(field.charAt(++i))) : c);
        }
        return text.toString();
    }

    /** Standard error, until a test that prints in a loop would fill the disk. It cannot be closed. */
    private static final class Log extends OutputStream {
        private final OutputStream target = new FileOutputStream(FileDescriptor.err);
        private long written;

        @Override
        public void write(int b) throws IOException {
            write(new byte[] {(byte) b}, 0, 1);
        }

        @Override
        public void write(byte[] bytes, int offset, int length) throws IOException {
            if (written < LOG_LIMIT) {
                written += length;
                target.write(bytes, offset, length);
            }
        }
    }
}
