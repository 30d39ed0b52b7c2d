package fdg.tools;

import fdg.Message;
import fdg.Wire;
import fdg.report.Report;
import java.io.File;
import java.io.IOException;
import java.lang.annotation.Annotation;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.Locale;
import java.util.Properties;
import java.util.TimeZone;

/**
 * Runs generated tests. They use little of JUnit, so this needs none, and can give a test a class loader of
 * its own.
 *
 * <p>The first message gives the time-out. Each later one is a request.
 */
public final class CandidateRunner {
    private enum Request {
        /** A class path, for which a new class loader starts. */
        LOAD,
        /** The class and the method of a test, which {@link Report} then tells of. */
        RUN
    }

    private CandidateRunner() {}

    public static void main(String[] arguments) throws IOException {
        Wire wire = Wire.open();
        String[] settings = wire.read();
        Message.among(settings[0], Message.CONFIGURE);
        Report report = new Report(wire, Long.parseLong(settings[1]));
        URLClassLoader loader = new URLClassLoader(new URL[0]);
        wire.send(Message.READY);
        while (true) {
            String[] message = wire.read();
            if (Request.valueOf(message[0]) == Request.LOAD) {
                loader.close();
                URL[] urls = new URL[message.length - 1];
                for (int i = 0; i < urls.length; i++) {
                    urls[i] = new File(message[i + 1]).toURI().toURL();
                }
                loader = new URLClassLoader(urls);
            } else {
                report.beginClass(message[1]);
                report.begin(message[2], message[1] + "::" + message[2], "");
                report.end(runAndRestore(loader, message[1], message[2]));
            }
        }
    }

    /** Puts back the JVM-wide settings that a test may have changed. */
    private static Throwable runAndRestore(ClassLoader loader, String className, String method) {
        Locale locale = Locale.getDefault();
        TimeZone zone = TimeZone.getDefault();
        Properties properties = (Properties) System.getProperties().clone();
        Thread.currentThread().setContextClassLoader(loader);
        try {
            run(loader.loadClass(className), method);
            return null;
        } catch (InvocationTargetException e) {
            return e.getCause();
        } catch (Exception | Error e) {
            return e;
        } finally {
            Locale.setDefault(locale);
            TimeZone.setDefault(zone);
            System.setProperties(properties);
        }
    }

    private static void run(Class<?> type, String name) throws ReflectiveOperationException {
        invokeAll(type, "org.junit.BeforeClass", null);
        Object instance = type.getConstructor().newInstance();
        try {
            invokeAll(type, "org.junit.Before", instance);
            invokeTest(type.getMethod(name), instance);
        } finally {
            invokeAll(type, "org.junit.After", instance);
            invokeAll(type, "org.junit.AfterClass", null);
        }
    }

    private static void invokeTest(Method method, Object instance) throws ReflectiveOperationException {
        Annotation test = annotation(method, "org.junit.Test");
        Class<?> expected = test == null
                ? null
                : (Class<?>) test.annotationType().getMethod("expected").invoke(test);
        if (expected == null || expected.getName().equals("org.junit.Test$None")) {
            method.invoke(instance);
            return;
        }
        try {
            method.invoke(instance);
        } catch (InvocationTargetException e) {
            if (expected.isInstance(e.getCause())) {
                return;
            }
            throw e;
        }
        throw new AssertionError("Expected exception: " + expected.getName());
    }

    private static void invokeAll(Class<?> type, String annotation, Object instance)
            throws ReflectiveOperationException {
        for (Method method : type.getMethods()) {
            if (annotation(method, annotation) != null) {
                method.invoke(instance);
            }
        }
    }

    private static Annotation annotation(Method method, String name) {
        for (Annotation annotation : method.getAnnotations()) {
            if (annotation.annotationType().getName().equals(name)) {
                return annotation;
            }
        }
        return null;
    }
}
