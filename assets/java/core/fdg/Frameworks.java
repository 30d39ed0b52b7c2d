package fdg;

import fdg.agent.Agent;
import fdg.agent.Guest;
import fdg.launch.Framework;
import fdg.launch.Request;
import fdg.launch.Rerun;
import fdg.launch.Selection;
import fdg.launch.Step;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Starts tests without a build, through the frameworks whose adapters are on the class path. */
public final class Frameworks {
    private static final List<Framework> PRESENT = find("Platform", "TestNg", "JUnit4", "JUnit3");

    private Frameworks() {}

    private static List<Framework> find(String... adapters) {
        List<Framework> found = new ArrayList<>();
        for (String adapter : adapters) {
            try {
                Class<?> type = ClassLoader.getSystemClassLoader().loadClass("fdg.adapters." + adapter);
                found.add((Framework) type.getConstructor().newInstance());
            } catch (ClassNotFoundException notUsedByThisProject) {
                // The others may be.
            } catch (ReflectiveOperationException e) {
                throw new IllegalStateException("cannot start " + adapter, e);
            }
        }
        return found;
    }

    public static void run(ClassLoader loader, String className, Selection selection, Listener listener) {
        try {
            Class<?> type = Class.forName(className, false, loader);
            if (Modifier.isAbstract(type.getModifiers())) {
                return;
            }
            for (Framework framework : PRESENT) {
                if (framework.run(type, selection, listener)) {
                    break;
                }
            }
        } catch (Exception | LinkageError e) {
            listener.problem(className, e);
        }
    }

    /** The framework that can start this test by its id alone, or null. */
    public static Framework finderOf(Step step) {
        for (Framework framework : PRESENT) {
            if (framework.finds(step)) {
                return framework;
            }
        }
        return null;
    }

    public static void run(ClassLoader loader, Framework finder, Selection selection, Listener listener) {
        try {
            finder.run(loader, selection, listener);
        } catch (Exception | LinkageError e) {
            listener.problem(selection.ids.get(0), e);
        }
    }

    /**
     * Runs the test that this JVM was started for, after those that fdg chose to run before it. The listener hears of
     * the begin and end of each, and only the one has this name.
     */
    public static void runOne(ClassLoader loader, String test, Listener listener) {
        if (Guest.folder() == null) {
            new Rerun(test, Agent.steps(), Agent.runsAlone(), listener).run(loader);
        } else {
            Guest.follow(test, listener);
        }
    }

    /** Runs every invocation of one test method. Each failure is passed on before the next begins. */
    public static void runOne(ClassLoader loader, String className, String method, Consumer<Throwable> failures) {
        run(loader, className, Selection.ofMethod(method, Request.NONE), new Listener() {
            @Override
            public void end(Throwable failure) {
                if (failure != null) {
                    failures.accept(failure);
                }
            }

            @Override
            public void problem(String where, Throwable cause) {
                failures.accept(cause);
            }
        });
    }
}
