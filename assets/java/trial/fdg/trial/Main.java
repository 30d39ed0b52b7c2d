package fdg.trial;

import fdg.Wire;
import java.io.File;
import java.io.IOException;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Properties;
import java.util.TimeZone;

/**
 * Runs one method at a time, each in a class loader of its own. A request is a class, a method and a class path.
 *
 * <p>A method that takes a list is an attempt at a test. It adds a name, a type and a value for each of its variables
 * that is to be looked at afterwards.
 */
public final class Main {
    private enum Message {
        /** An expression, its type, and the class and text of its value. */
        SEEN,
        RETURNED,
        /** The nearest class of the exception that a test can name. */
        THREW,
        /** The code does not fit this version of the program. */
        UNFIT
    }

    private Main() {}

    public static void main(String[] arguments) throws IOException {
        Wire wire = Wire.open();
        while (true) {
            String[] request = wire.read();
            URL[] urls = new URL[request.length - 2];
            for (int i = 0; i < urls.length; i++) {
                urls[i] = new File(request[i + 2]).toURI().toURL();
            }
            Locale locale = Locale.getDefault();
            TimeZone zone = TimeZone.getDefault();
            Properties properties = (Properties) System.getProperties().clone();
            try (URLClassLoader loader = new URLClassLoader(urls)) {
                Thread.currentThread().setContextClassLoader(loader);
                run(wire, loader.loadClass(request[0]), request[1]);
            } catch (ReflectiveOperationException | LinkageError e) {
                e.printStackTrace();
                wire.send(Message.UNFIT.name());
            } finally {
                Locale.setDefault(locale);
                TimeZone.setDefault(zone);
                System.setProperties(properties);
            }
        }
    }

    private static void run(Wire wire, Class<?> type, String name) throws ReflectiveOperationException {
        List<Object> variables = new ArrayList<>();
        Throwable thrown = null;
        try {
            for (Method method : type.getDeclaredMethods()) {
                if (method.getName().equals(name)) {
                    Object[] arguments = method.getParameterCount() == 0 ? new Object[0] : new Object[] {variables};
                    method.invoke(type.getConstructor().newInstance(), arguments);
                }
            }
        } catch (InvocationTargetException e) {
            thrown = e.getCause();
            System.err.println(type.getName() + " threw " + thrown.getClass().getName());
        }
        if (thrown instanceof LinkageError && !(thrown instanceof ExceptionInInitializerError)) {
            throw (LinkageError) thrown;
        }
        Observer observer =
                new Observer(type, seen -> wire.send(Message.SEEN.name(), seen[0], seen[1], seen[2], seen[3]));
        if (thrown == null) {
            for (int at = 0; at < variables.size(); at += 3) {
                observer.add((String) variables.get(at), (Class<?>) variables.get(at + 1), variables.get(at + 2));
            }
            observer.look();
            wire.send(Message.RETURNED.name());
        } else {
            Class<?> caught = observer.nearestNamed(thrown.getClass());
            observer.add("thrown", caught, thrown);
            observer.look();
            wire.send(Message.THREW.name(), caught.getName());
        }
    }
}
