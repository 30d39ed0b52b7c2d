package fdg.junit;

import fdg.Framework;
import fdg.Listener;
import fdg.Selection;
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
            tests.run(new Result(testClass, selection, listener));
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
        private final Class<?> testClass;
        private final Selection selection;
        private final Listener listener;
        private boolean inTest;
        private Throwable failure;

        Result(Class<?> testClass, Selection selection, Listener listener) {
            this.testClass = testClass;
            this.selection = selection;
            this.listener = listener;
        }

        @Override
        protected void run(TestCase test) {
            // JUnit reports a class that it cannot run as a failing test of its own making.
            if (test.getClass().getName().startsWith("junit.framework.TestSuite$")) {
                try {
                    test.runBare();
                } catch (Throwable reason) {
                    listener.problem(testClass.getName(), reason);
                }
            } else if (selection.allowsDisplayName(displayName(test), testClass)) {
                super.run(test);
            }
        }

        private static String displayName(Test test) {
            return test instanceof TestCase
                    ? ((TestCase) test).getName() + "(" + test.getClass().getName() + ")"
                    : test.toString();
        }

        @Override
        public void startTest(Test test) {
            inTest = true;
            failure = null;
            listener.begin(displayName(test), Selection.nameOf(displayName(test), testClass));
        }

        @Override
        public synchronized void addError(Test test, Throwable error) {
            if (!inTest) {
                listener.failClass(testClass.getName(), error);
            } else if (failure == null) {
                failure = error;
            }
        }

        @Override
        public synchronized void addFailure(Test test, AssertionFailedError error) {
            addError(test, error);
        }

        @Override
        public void endTest(Test test) {
            inTest = false;
            listener.end(failure);
        }
    }
}
