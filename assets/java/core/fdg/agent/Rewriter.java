package fdg.agent;

import fdg.Message;
import java.io.File;
import java.io.IOException;

/** fdg's class file rewriter, for a class loader of our own in a JVM without the agent. */
public final class Rewriter {
    private final Channel channel;

    public Rewriter(File pipes) throws IOException {
        channel = new Channel(pipes);
    }

    /** {@code request} tells fdg what the class needs. Null where it cannot be rewritten. */
    public byte[] rewrite(String request, byte[] classFile) {
        byte[] rewritten = channel.ask(Message.REWRITE, Message.CLASS, request, classFile)[0];
        return rewritten.length == 0 ? null : rewritten;
    }
}
