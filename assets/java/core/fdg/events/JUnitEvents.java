package fdg.events;

import fdg.Listener;
import fdg.Reflect;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Listens to JUnit 3 or 4, where a test is known by its display name: {@code method(pkg.Class)}, as a rule. */
public final class JUnitEvents {
    private final Listener listener;
    private final Turn turn;
    /** The class that was asked to run, for runners whose tests name none. */
    private String outerClass;
    /** The class whose tests are running. A suite goes through several, each with a set-up of its own. */
    private String runningClass;

    /** For each class that is ready to run, the one that the framework was asked for. */
    private final Map<String, String> roots = new ConcurrentHashMap<>();

    private String lastRoot;
    private boolean hasRunSincePreparing;

    private Throwable failure;
    private boolean isSkipped;

    public JUnitEvents(Listener listener, String outerClass) {
        this.outerClass = outerClass;
        this.lastRoot = outerClass;
        this.listener = listener;
        this.turn = new Turn(listener);
    }

    public static String nameOf(String displayName, String outerClass) {
        int open = displayName.lastIndexOf('(');
        if (open < 0 || !displayName.endsWith(")")) {
            return outerClass + "::" + displayName;
        }
        return displayName.substring(open + 1, displayName.length() - 1) + "::" + displayName.substring(0, open);
    }

    /** A {@code TestCase} may override {@code toString}, where JUnit 4 would not ask it. */
    public static String displayNameOfJUnit3(Object test) {
        for (Class<?> type = test.getClass(); type != null; type = type.getSuperclass()) {
            if (type.getName().equals("junit.framework.TestCase")) {
                return Reflect.text(test, "getName") + "(" + test.getClass().getName() + ")";
            }
        }
        return test.toString();
    }

    /** JUnit reports a class that it cannot run as a failing test of its own making. */
    private static boolean isDiscoveryError(String test) {
        return test.startsWith("initializationError(") || test.contains("(junit.framework.TestSuite$");
    }

    private static boolean isClassName(String displayName) {
        return displayName.matches("[\\p{L}\\p{N}_$.]+");
    }

    /** A runner for this class is being made, which calls its {@code suite()} or {@code @Parameters}. */
    public void preparing(String className, boolean isPartOfASuite) {
        if (!isPartOfASuite) {
            if (hasRunSincePreparing) {
                roots.clear();
            }
            hasRunSincePreparing = false;
            lastRoot = className;
        }
        roots.put(className, lastRoot);
        outerClass = className;
        listener.prepare(className);
    }

    public void groupStarted(String displayName) {
        if (isClassName(displayName)) {
            turn.during(() -> {
                outerClass = displayName;
                runningClass = displayName;
                listener.beginClass(displayName);
            });
        }
    }

    public void started(String test) {
        if (isDiscoveryError(test) || !turn.take(test)) {
            return;
        }
        failure = null;
        isSkipped = false;
        String name = nameOf(test, outerClass);
        String className = name.substring(0, name.indexOf("::"));
        if (!className.equals(runningClass)) {
            runningClass = className;
            listener.noticeClass(className);
        }
        tellRoot(className);
        listener.begin(test, name, "");
    }

    private void tellRoot(String className) {
        hasRunSincePreparing = true;
        listener.root(roots.getOrDefault(className, lastRoot.isEmpty() ? className : lastRoot));
    }

    public void failed(String test, Throwable thrown) {
        if (turn.isHeldBy(test)) {
            failure = failure == null ? thrown : failure;
        } else if (isDiscoveryError(test)) {
            String named = nameOf(test, outerClass).split("::")[0];
            listener.problem(named.startsWith("junit.") && !outerClass.isEmpty() ? outerClass : named, thrown);
        } else {
            String className =
                    isClassName(test) ? test : nameOf(test, outerClass).split("::")[0];
            turn.during(() -> {
                tellRoot(className);
                listener.failClass(className, thrown);
            });
        }
    }

    public void assumptionFailed(String test) {
        isSkipped |= turn.isHeldBy(test);
    }

    public void ignored(String test) {
        boolean hadStarted = turn.isHeldBy(test);
        if (!hadStarted) {
            started(test);
        }
        assumptionFailed(test);
        if (!hadStarted) {
            finished(test);
        }
    }

    public void finished(String test) {
        if (!turn.isHeldBy(test)) {
            return;
        }
        try {
            if (isSkipped && failure == null) {
                listener.skip();
            } else {
                listener.end(failure);
            }
        } finally {
            turn.release();
        }
    }
}
