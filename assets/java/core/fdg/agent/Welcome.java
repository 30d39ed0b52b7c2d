package fdg.agent;

import fdg.Probe;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/** What fdg tells the agent at the start. */
final class Welcome {
    final String[] classes;
    final long timeoutSeconds;
    /** The framework's own id of each failing test, by its name. */
    final Map<String, String> ids;
    /** The ids of the tests, and the names of the classes, that ended an earlier JVM. */
    final Set<String> fatal;
    /** The ids of the tests that need not run again. */
    final Set<String> measured;

    private final String lines;
    private final String slots;
    private final Map<String, String> lateProperties;

    Welcome(byte[][] fields) {
        classes = Channel.items(fields[0]);
        lines = Channel.text(fields[1]);
        slots = Channel.text(fields[2]);
        timeoutSeconds = Long.parseLong(Channel.text(fields[3]));
        lateProperties = pairs(fields[4]);
        ids = pairs(fields[5]);
        fatal = new HashSet<>(Arrays.asList(Channel.items(fields[6])));
        measured = new HashSet<>(Arrays.asList(Channel.items(fields[7])));
    }

    /** The properties are taken back, so that the tests see only the build's. */
    void sizeTheProbes() {
        System.setProperty("fdg.lines", lines);
        System.setProperty("fdg.slots", slots);
        Probe.takeLines();
        System.clearProperty("fdg.lines");
        System.clearProperty("fdg.slots");
    }

    /** Those that the build set once its JVM was running, when some no longer have an effect. */
    void setLateProperties() {
        System.getProperties().putAll(lateProperties);
    }

    private static Map<String, String> pairs(byte[] field) {
        String[] items = Channel.items(field);
        Map<String, String> pairs = new HashMap<>();
        for (int i = 0; i + 1 < items.length; i += 2) {
            pairs.put(items[i], items[i + 1]);
        }
        return pairs;
    }
}
