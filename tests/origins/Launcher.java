package fdg.steps;

import fdg.Wire;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;

/** Traces {@code run()} of each class that it is given, after the number of methods and the limit of events. */
public final class Launcher {
    private Launcher() {}

    public static void main(String[] arguments) throws ReflectiveOperationException {
        Wire wire = Wire.open();
        for (int at = 2; at < arguments.length; at++) {
            Log log = new Log(Integer.parseInt(arguments[0]), Integer.parseInt(arguments[1]), 0);
            Throwable failure = null;
            Tap.use(log);
            try {
                Method run = Class.forName(arguments[at]).getDeclaredMethod("run");
                run.setAccessible(true);
                run.invoke(null);
            } catch (InvocationTargetException thrown) {
                failure = thrown.getCause();
            }
            Tap.use(null);
            new Report(wire).send(log, failure);
        }
        System.exit(0);
    }
}
