package fdg.agent;

import fdg.Reflect;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Field;
import java.util.Map;
import java.util.Properties;

/** Has the JUnit Platform's engines run one test at a time, so that each test's set-up is its own too. */
final class Parallelism {
    private static final String[] SWITCHES = {
        "junit.jupiter.execution.parallel.enabled",
        "junit.vintage.execution.parallel.enabled",
        "cucumber.execution.parallel.enabled"
    };

    static volatile boolean hasSeenThePlatform;

    private Parallelism() {}

    /** Takes a {@code LauncherDiscoveryRequestBuilder}, and says whether the project had asked for parallel tests. */
    static boolean turnOff(Object builder) {
        hasSeenThePlatform = true;
        Properties settings = new Properties();
        try (InputStream file =
                Thread.currentThread().getContextClassLoader().getResourceAsStream("junit-platform.properties")) {
            if (file != null) {
                settings.load(file);
            }
            settings.putAll(System.getProperties());
            Field given = builder.getClass().getDeclaredField("configurationParameters");
            given.setAccessible(true);
            settings.putAll((Map<?, ?>) given.get(builder));
        } catch (IOException | ReflectiveOperationException | RuntimeException unknown) {
            // Only the note is lost.
        }
        boolean wasOn = false;
        for (String name : SWITCHES) {
            wasOn |= Boolean.parseBoolean(settings.getProperty(name, "").trim());
            Reflect.call(builder, "configurationParameter", name, "false");
        }
        return wasOn;
    }
}
