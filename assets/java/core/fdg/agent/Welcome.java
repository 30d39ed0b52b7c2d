package fdg.agent;

import fdg.Probe;
import fdg.launch.Request;
import fdg.launch.Step;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What fdg tells the agent at the start. */
final class Welcome {
    final String[] classes;
    final long timeoutSeconds;
    /** What builds asked of the framework. Tests that are picked by name run under the first. */
    final List<Request> requests = new ArrayList<>();
    /** The tests to run again, for the sake of the last. */
    final List<Step> steps = new ArrayList<>();
    /** Whether the others are listed only to tell the last from those with its id. */
    final boolean runsAlone;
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
        fatal = new HashSet<>(Arrays.asList(Channel.items(fields[6])));
        measured = new HashSet<>(Arrays.asList(Channel.items(fields[7])));
        for (String request : Channel.text(fields[8]).split("\0", -1)) {
            requests.add(new Request(request));
        }
        String[] parts = Channel.items(fields[5]);
        for (int i = 0; i + 2 < parts.length; i += 3) {
            steps.add(new Step(parts[i], parts[i + 1], requests.get(Integer.parseInt(parts[i + 2]))));
        }
        runsAlone = Boolean.parseBoolean(Channel.text(fields[9]));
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
