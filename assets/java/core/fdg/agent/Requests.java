package fdg.agent;

import fdg.Reflect;
import fdg.launch.Request;
import java.io.IOException;
import java.io.InputStream;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Properties;
import java.util.WeakHashMap;

/** Gathers what the build asks of the JUnit Platform, TestNG or JUnit 4, as it passes through their public methods. */
final class Requests {
    private static final String[] PARALLEL = {
        "junit.jupiter.execution.parallel.enabled",
        "junit.vintage.execution.parallel.enabled",
        "cucumber.execution.parallel.enabled"
    };
    /** The build tools' classes, which a JVM without the build lacks, and those that a framework adds by itself. */
    private static final String OF_TOOLS =
            "(org\\.apache\\.maven\\.surefire|org\\.gradle|org\\.testng|org\\.junit)\\..*|.*\\$Proxy\\d+";

    /** By the builder of a Platform's request, or by what was given listeners. */
    private static final Map<Object, Map<String, String>> GIVEN = Collections.synchronizedMap(new WeakHashMap<>());

    /** The last that the build made. Null where it does not use the Platform. */
    static volatile Request platform;

    static volatile boolean wasParallel;

    private Requests() {}

    private static Map<String, String> givenTo(Object receiver) {
        return GIVEN.computeIfAbsent(receiver, any -> Collections.synchronizedMap(new LinkedHashMap<>()));
    }

    static void parameter(Object builder, String key, String value) {
        if (key != null && value != null) {
            givenTo(builder).put(key, value);
        }
    }

    /** Also has the engines run one test at a time, so that each test's set-up is its own too. */
    static void building(Object builder) {
        Properties settings = new Properties();
        try (InputStream file =
                Thread.currentThread().getContextClassLoader().getResourceAsStream("junit-platform.properties")) {
            if (file != null) {
                settings.load(file);
            }
        } catch (IOException | RuntimeException unknown) {
            // Only the note is lost.
        }
        settings.putAll(System.getProperties());
        settings.putAll(givenTo(builder));
        for (String name : PARALLEL) {
            wasParallel |= Boolean.parseBoolean(settings.getProperty(name, "").trim());
            Reflect.call(builder, "configurationParameter", name, "false");
        }
        if (!isForASuite()) {
            Request request = Request.NONE;
            for (Map.Entry<String, String> given : givenTo(builder).entrySet()) {
                request = request.with(Request.PARAMETER, given.getKey() + "=" + given.getValue());
            }
            platform = request;
        }
    }

    /** A {@code @Suite} makes a request of its own, as it will again. */
    private static boolean isForASuite() {
        for (StackTraceElement frame : new Throwable().getStackTrace()) {
            if (frame.getClassName().startsWith("org.junit.platform.suite.")) {
                return true;
            }
        }
        return false;
    }

    static void listener(Object receiver, Object listener) {
        if (listener != null && !listener.getClass().getName().matches(OF_TOOLS)) {
            givenTo(receiver).put(listener.getClass().getName(), "");
        }
    }

    /** Takes the {@code XmlSuite}s that a {@code TestNG} is about to run. */
    static Request ofTestNg(Object testNg, Collection<?> suites) {
        return suites.isEmpty() ? Request.NONE : withSuites(listenersOf(testNg), suites);
    }

    static Request listenersOf(Object receiver) {
        Request request = Request.NONE;
        for (String listener : givenTo(receiver).keySet()) {
            request = request.with(Request.LISTENER, listener);
        }
        return request;
    }

    /** A suite's children run before it. */
    private static Request withSuites(Request before, Collection<?> suites) {
        Request request = before;
        for (Object suite : suites) {
            request = withSuites(request, (Collection<?>) Reflect.call(suite, "getChildSuites"));
            request = request.with(Request.SUITE, Reflect.text(suite, "toXml"));
        }
        return request;
    }
}
