package fdg.adapters;

import fdg.Listener;
import fdg.events.JUnitEvents;
import fdg.launch.Framework;
import fdg.launch.Selection;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import junit.framework.AssertionFailedError;
import junit.framework.Test;
import junit.framework.TestCase;
import junit.framework.TestResult;
import junit.framework.TestSuite;

/** Runs {@code TestCase} classes and {@code suite()} methods. JUnit 3.8 is enough. */
public final class JUnit3 implements Framework {
    @Override
    public boolean run(Class<?> testClass, Selection selection, Listener listener) throws Exception {
        Test tests = Modifier.isPublic(testClass.getModifiers()) ? testsOf(testClass) : null;
        if (tests != null) {
            tests.run(new Result(selection, new JUnitEvents(listener, testClass.getName())));
        }
        return tests != null;
    }

    private static Test testsOf(Class<?> testClass) throws ReflectiveOperationException {
        for (Method method : testClass.getMethods()) {
            if (method.getName().equals("suite")
                    && method.getParameterCount() == 0
                    && Modifier.isStatic(method.getModifiers())
                    && Test.class.isAssignableFrom(method.getReturnType())) {
                return (Test) method.invoke(null);
            }
        }
        return TestCase.class.isAssignableFrom(testClass) ? new TestSuite(testClass.asSubclass(TestCase.class)) : null;
    }

    private static final class Result extends TestResult {
        private final Selection selection;
        private final JUnitEvents events;

        Result(Selection selection, JUnitEvents events) {
            this.selection = selection;
            this.events = events;
        }

        @Override
        protected void run(TestCase test) {
            String name = JUnitEvents.displayNameOfJUnit3(test);
            if (selection.isOver()) {
                stop();
            } else if (name.contains("(junit.framework.TestSuite$") || selection.allowsDisplayName(name)) {
                super.run(test);
            }
        }

        @Override
        public void startTest(Test test) {
            events.started(JUnitEvents.displayNameOfJUnit3(test));
        }

        @Override
        public synchronized void addError(Test test, Throwable error) {
            events.failed(JUnitEvents.displayNameOfJUnit3(test), error);
        }

        @Override
        public synchronized void addFailure(Test test, AssertionFailedError error) {
            addError(test, error);
        }

        @Override
        public void endTest(Test test) {
            events.finished(JUnitEvents.displayNameOfJUnit3(test));
        }
    }
}
