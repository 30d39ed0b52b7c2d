package fdg.junit;

import fdg.Framework;
import fdg.Listener;
import fdg.Selection;
import java.lang.reflect.Method;
import junit.framework.TestCase;
import org.junit.Ignore;
import org.junit.Test;
import org.junit.runner.Description;
import org.junit.runner.Request;
import org.junit.runner.RunWith;
import org.junit.runner.Runner;
import org.junit.runner.manipulation.Filter;
import org.junit.runner.manipulation.NoTestsRemainException;
import org.junit.runner.notification.Failure;
import org.junit.runner.notification.RunListener;
import org.junit.runner.notification.RunNotifier;

/** Runs JUnit 4 classes with the runners that they ask for. It keeps to what JUnit 4.0 has. */
public final class JUnit4 implements Framework {
    @Override
    public boolean run(Class<?> testClass, Selection selection, Listener listener) {
        if (testClass.isAnnotationPresent(Ignore.class) && TestCase.class.isAssignableFrom(testClass)) {
            return true;
        }
        if (!isTestClass(testClass)) {
            return false;
        }
        Runner runner = Request.aClass(testClass).getRunner();
        try {
            new Selected(testClass, selection).apply(runner);
        } catch (NoTestsRemainException e) {
            return true;
        }
        Events events = new Events(testClass, listener);
        RunNotifier notifier = new RunNotifier();
        notifier.addListener(events);
        runner.run(notifier);
        return true;
    }

    private static boolean isTestClass(Class<?> testClass) {
        if (testClass.isAnnotationPresent(RunWith.class)) {
            return true;
        }
        if (TestCase.class.isAssignableFrom(testClass)) {
            return false;
        }
        for (Class<?> type = testClass; type != null; type = type.getSuperclass()) {
            for (Method method : type.getDeclaredMethods()) {
                if (method.isAnnotationPresent(Test.class)) {
                    return true;
                }
            }
        }
        return false;
    }

    private static final class Selected extends Filter {
        private final Class<?> testClass;
        private final Selection selection;

        Selected(Class<?> testClass, Selection selection) {
            this.testClass = testClass;
            this.selection = selection;
        }

        @Override
        public boolean shouldRun(Description description) {
            return description.isTest()
                    ? selection.allowsDisplayName(description.getDisplayName(), testClass)
                    : description.getChildren().stream().anyMatch(this::shouldRun);
        }

        @Override
        public String describe() {
            return "the selected tests";
        }
    }

    private static final class Events extends RunListener {
        private final Class<?> testClass;
        private final Listener listener;
        /** The class whose tests are running. A suite goes through several, each with a set-up of its own. */
        private String group;
        /** Null between tests. */
        private String name;
        private Throwable failure;
        private boolean skipped;

        Events(Class<?> testClass, Listener listener) {
            this.testClass = testClass;
            this.listener = listener;
        }

        private boolean isDiscoveryError() {
            return name.endsWith("::initializationError") || name.startsWith("junit.framework.TestSuite$");
        }

        @Override
        public void testStarted(Description description) {
            name = Selection.nameOf(description.getDisplayName(), testClass);
            failure = null;
            skipped = false;
            String className = name.substring(0, name.indexOf("::"));
            if (!className.equals(group)) {
                listener.replaceGroup();
                group = className;
            }
            if (!isDiscoveryError()) {
                listener.begin(description.getDisplayName(), name);
            }
        }

        @Override
        public void testFailure(Failure reported) {
            if (name == null) {
                String where = reported.getDescription().getDisplayName();
                listener.failClass(where.matches("[\\w$.]+") ? where : testClass.getName(), reported.getException());
            } else if (failure == null) {
                failure = reported.getException();
            }
        }

        // Overrides a method that JUnit has had since 4.5.
        public void testAssumptionFailure(Failure reported) {
            skipped = true;
        }

        @Override
        public void testIgnored(Description description) {
            if (name == null) {
                testStarted(description);
                skipped = true;
                testFinished(description);
            } else {
                skipped = true;
            }
        }

        @Override
        public void testFinished(Description description) {
            if (name == null) {
                return;
            }
            if (isDiscoveryError()) {
                listener.problem(testClass.getName(), failure == null ? new Exception(name) : failure);
            } else if (skipped && failure == null) {
                listener.skip();
            } else {
                listener.end(failure);
            }
            name = null;
        }
    }
}
