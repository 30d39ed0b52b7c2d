package fdg.agent;

import fdg.Message;
import fdg.Wire;
import java.io.File;
import java.io.IOException;
import java.lang.instrument.Instrumentation;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** What fdg adds to a JVM that runs the project's tests. It is on the boot class path, which every loader shares. */
public final class Agent {
    private static final long HEARTBEAT = TimeUnit.MILLISECONDS.toNanos(500);
    private static final int BEATS_TO_CONNECT = 60;

    /** Null in a JVM without the agent. */
    public static volatile Instrumentation instrumentation;

    private static volatile Channel channel;

    private Agent() {}

    /** The argument is a label by which fdg knows this JVM, a comma, and the folder of fdg's pipes. */
    public static void premain(String argument, Instrumentation given) throws IOException {
        if (instrumentation != null) {
            return;
        }
        instrumentation = given;
        // No lambda: the first one in a JVM costs more than all of this.
        Wire.startDaemon("fdg-heartbeat", new Runnable() {
            @Override
            public void run() {
                beat();
            }
        });
        int comma = argument.indexOf(',');
        channel = new Channel(new File(argument.substring(comma + 1)));
        byte[][] welcome = channel.ask(Message.HELLO, Message.WELCOME, argument.substring(0, comma));
        given.addTransformer(new Transformer(channel, Channel.items(welcome[0])));
    }

    /** Writing fails once fdg has gone, however it went, and that ends this JVM. */
    private static void beat() {
        for (int beats = 0; channel != null || beats < BEATS_TO_CONNECT; beats++) {
            Thread.interrupted();
            LockSupport.parkNanos(HEARTBEAT);
            if (channel != null) {
                channel.send(Message.ALIVE);
            }
        }
        Runtime.getRuntime().halt(1);
    }
}
