package fdg;

import fdg.agent.Agent;
import fdg.launch.Framework;
import fdg.launch.Selection;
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

    /**
     * Runs one test by its name in fdg, {@code pkg.Class::method[invocation]}. The listener hears of the begin and
     * end of each invocation that runs. Where a framework cannot pick one invocation, the others run too.
     */
    public static void runOne(ClassLoader loader, String test, Listener listener) {
        String[] parts = test.split("::", 2);
        run(loader, parts[0], Selection.ofOne(parts[1], Agent.idOf(test)), listener);
    }

    /** Runs every invocation of one test method. Each failure is passed on before the next begins. */
    public static void runOne(ClassLoader loader, String className, String method, Consumer<Throwable> failures) {
        run(loader, className, Selection.ofOne(method, null), new Listener() {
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
