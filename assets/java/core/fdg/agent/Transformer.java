package fdg.agent;

import fdg.Message;
import java.lang.instrument.ClassFileTransformer;
import java.security.ProtectionDomain;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;

/** Has fdg rewrite the classes that it asked for, as they load. */
final class Transformer implements ClassFileTransformer {
    private final Channel channel;
    private final Set<String> wanted;

    Transformer(Channel channel, String[] wanted) {
        this.channel = channel;
        this.wanted = new HashSet<>(Arrays.asList(wanted));
    }

    @Override
    public byte[] transform(
            ClassLoader loader, String name, Class<?> redefined, ProtectionDomain domain, byte[] bytes) {
        // What redefines a class starts from the bytes that were rewritten when it loaded.
        if (loader == null || redefined != null || !wanted.contains(name) || !seesTheAgent(loader)) {
            return null;
        }
        byte[] rewritten = channel.ask(Message.REWRITE, Message.CLASS, name, bytes)[0];
        return rewritten.length == 0 ? null : rewritten;
    }

    /** A loader such as OSGi's hides the boot class path, so probes in its classes would not link. */
    private boolean seesTheAgent(ClassLoader loader) {
        try {
            if (loader != ClassLoader.getSystemClassLoader()) {
                Class.forName("fdg.Probe", false, loader);
            }
            return true;
        } catch (ClassNotFoundException | LinkageError hidden) {
            String kind = loader.getClass().getName();
            Agent.note("classes loaded by " + kind + " are not measured: it hides the boot class path");
            return false;
        }
    }
}
