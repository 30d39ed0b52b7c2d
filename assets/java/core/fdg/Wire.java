package fdg;

import fdg.agent.Guest;
import fdg.report.Sink;
import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.File;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.BitSet;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;

/**
 * Messages to and from fdg: a line each, of tab-separated fields with backslash escapes. Outgoing lines
 * carry a mark, because native code and child processes can write to the same stream.
 */
public final class Wire implements Sink {
    private static final String MARK = "\n\u0001fdg\t";
    private static final long LOG_LIMIT = 32L << 20;

    private final OutputStream out;
    private final BlockingQueue<String> received = new LinkedBlockingQueue<>();

    private Wire(OutputStream out) {
        this.out = out;
    }

    /** Takes over the standard streams, unless a build has them. */
    public static Wire open() {
        if (Guest.folder() != null) {
            return openIn(Guest.folder());
        }
        divertStreams();
        Wire wire = new Wire(new FileOutputStream(FileDescriptor.out));
        startDaemon("fdg-wire", wire::listen);
        return wire;
    }

    private static Wire openIn(File folder) {
        try {
            Wire wire = new Wire(new FileOutputStream(new File(folder, "replies")));
            wire.received.addAll(Files.readAllLines(new File(folder, "request").toPath()));
            return wire;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** What the program prints goes to the log, and it reads nothing. */
    public static void divertStreams() {
        PrintStream log = new PrintStream(new Log(), true);
        System.setOut(log);
        System.setErr(log);
        System.setIn(new ByteArrayInputStream(new byte[0]));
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
                return fields(received.take());
            } catch (InterruptedException leftOverFromATest) {
                // The flag is clear now.
            }
        }
    }

    @Override
    public void send(Message kind, String... fields) {
        String[] message = new String[fields.length + 1];
        message[0] = kind.word;
        System.arraycopy(fields, 0, message, 1, fields.length);
        send(message);
    }

    public synchronized void send(String... fields) {
        try {
            out.write((MARK + line(fields)).getBytes(StandardCharsets.UTF_8));
        } catch (IOException nobodyIsListening) {
            Runtime.getRuntime().halt(0);
        }
    }

    /** Ascending numbers as half-open ranges: {@code 0-2,5-6}. */
    public static String ranges(int[] numbers) {
        BitSet set = new BitSet();
        for (int number : numbers) {
            set.set(number);
        }
        return ranges(set);
    }

    public static String ranges(BitSet numbers) {
        StringBuilder text = new StringBuilder();
        for (int start = numbers.nextSetBit(0); start >= 0; ) {
            int end = numbers.nextClearBit(start);
            text.append(text.length() == 0 ? "" : ",").append(start).append('-').append(end);
            start = numbers.nextSetBit(end);
        }
        return text.toString();
    }

    /** The line that holds these fields, with its line break. */
    public static String line(String... fields) {
        StringBuilder line = new StringBuilder();
        for (int index = 0; index < fields.length; index++) {
            line.append(index == 0 ? "" : "\t");
            char[] field = fields[index].toCharArray();
            int copied = 0;
            for (int at = 0; at < field.length; at++) {
                char c = field[at];
                int escape = c < ' ' || c == '\\' ? "\t\n\r\\".indexOf(c) : -1;
                if (escape >= 0) {
                    line.append(field, copied, at - copied).append('\\').append("tnr\\".charAt(escape));
                    copied = at + 1;
                }
            }
            line.append(field, copied, field.length - copied);
        }
        return line.append('\n').toString();
    }

    /** The fields of a line. */
    public static String[] fields(String line) {
        String[] fields = line.split("\t", -1);
        for (int i = 0; i < fields.length; i++) {
            fields[i] = unescape(fields[i]);
        }
        return fields;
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
