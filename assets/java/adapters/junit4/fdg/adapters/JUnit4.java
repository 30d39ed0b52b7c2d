package fdg.adapters;

import fdg.Listener;
import fdg.events.JUnitEvents;
import fdg.launch.Framework;
import fdg.launch.Selection;
import java.lang.reflect.Method;
import java.util.List;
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
    /** The build's, which hear once that the run has started. */
    private List<Object> runListeners;

    @Override
    public boolean run(Class<?> testClass, Selection selection, Listener listener) throws Exception {
        if (testClass.isAnnotationPresent(Ignore.class) && TestCase.class.isAssignableFrom(testClass)) {
            return true;
        }
        if (!isTestClass(testClass)) {
            return false;
        }
        Runner runner = Request.aClass(testClass).getRunner();
        try {
            new Selected(selection).apply(runner);
        } catch (NoTestsRemainException e) {
            return true;
        }
        RunNotifier notifier = new RunNotifier() {
            @Override
            public void fireTestStarted(Description description) {
                if (selection.isOver()) {
                    pleaseStop();
                }
                super.fireTestStarted(description);
            }
        };
        if (runListeners == null) {
            runListeners = selection.request.newListeners(testClass.getClassLoader());
            for (Object given : runListeners) {
                ((RunListener) given).testRunStarted(runner.getDescription());
            }
        }
        runListeners.forEach(given -> notifier.addListener((RunListener) given));
        notifier.addListener(new Events(new JUnitEvents(listener, testClass.getName())));
        try {
            runner.run(notifier);
        } catch (RuntimeException e) {
            // The class of the exception that stops a run has moved between versions.
            if (!selection.isOver()) {
                throw e;
            }
        }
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
        private final Selection selection;

        Selected(Selection selection) {
            this.selection = selection;
        }

        @Override
        public boolean shouldRun(Description description) {
            return description.isTest()
                    ? selection.allowsDisplayName(description.getDisplayName())
                    : description.getChildren().stream().anyMatch(this::shouldRun);
        }

        @Override
        public String describe() {
            return "the selected tests";
        }
    }

    private static final class Events extends RunListener {
        private final JUnitEvents events;

        Events(JUnitEvents events) {
            this.events = events;
        }

        @Override
        public void testStarted(Description description) {
            events.started(description.getDisplayName());
        }

        @Override
        public void testFailure(Failure failure) {
            events.failed(failure.getDescription().getDisplayName(), failure.getException());
        }

        // Overrides a method that JUnit has had since 4.5.
        public void testAssumptionFailure(Failure failure) {
            events.assumptionFailed(failure.getDescription().getDisplayName());
        }

        @Override
        public void testIgnored(Description description) {
            events.ignored(description.getDisplayName());
        }

        @Override
        public void testFinished(Description description) {
            events.finished(description.getDisplayName());
        }
    }
}
