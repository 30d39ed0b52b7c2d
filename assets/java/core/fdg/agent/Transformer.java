package fdg.agent;

import fdg.Message;
import java.lang.instrument.ClassFileTransformer;
import java.nio.charset.StandardCharsets;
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
        Agent.hasNewClasses = true;
        if (loader == null || !wanted.contains(name) || !seesTheAgent(loader)) {
            return null;
        }
        // What redefines a class may start from its file, or from the bytes that were rewritten when it loaded.
        if (redefined != null && callsFdg(bytes)) {
            return null;
        }
        byte[] rewritten = channel.ask(Message.REWRITE, Message.CLASS, name, bytes)[0];
        return rewritten.length == 0 ? null : rewritten;
    }

    /** Looks for a text constant, which is a tag and a length and then the text, that names a class of fdg's. */
    private static boolean callsFdg(byte[] classFile) {
        String text = new String(classFile, StandardCharsets.ISO_8859_1);
        for (int at = text.indexOf("fdg/", 3); at >= 0; at = text.indexOf("fdg/", at + 1)) {
            if (classFile[at - 3] == 1 && classFile[at - 2] == 0) {
                return true;
            }
        }
        return false;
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
