package fdg.events;

import fdg.Listener;
import fdg.Reflect;
import java.lang.reflect.Method;
import java.util.HashMap;
import java.util.Map;
import java.util.StringJoiner;

/** Listens to TestNG, from 6 on. A test's id is {@code testng:} and its name, whose invocations count from 1. */
public final class TestNgEvents extends Callbacks {
    public static final String ID_PREFIX = "testng:";

    private final Listener listener;
    private final Turn turn;
    private final Map<String, Integer> invocations = new HashMap<>();
    private final int firstInvocation;
    private volatile boolean isRunning;

    /** Where only one invocation is going to run, its number comes from the caller. */
    public TestNgEvents(Listener listener, int firstInvocation) {
        this.listener = listener;
        this.turn = new Turn(listener);
        this.firstInvocation = firstInvocation;
    }

    /** Takes a {@code TestNG} that is about to run. */
    public void listenTo(Object testNg) throws ReflectiveOperationException {
        Object callbacks = implementing(
                Reflect.classBeside(testNg, "org.testng.ITestListener"),
                Reflect.classBeside(testNg, "org.testng.IInvokedMethodListener"),
                Reflect.classBeside(testNg, "org.testng.IExecutionListener"));
        // The other overloads each take it as one kind of listener only.
        Method add;
        try {
            add = testNg.getClass().getMethod("addListener", Reflect.classBeside(testNg, "org.testng.ITestNGListener"));
        } catch (NoSuchMethodException inOlderVersions) {
            add = testNg.getClass().getMethod("addListener", Object.class);
        }
        add.invoke(testNg, callbacks);
        isRunning = true;
        // TestNG makes an instance of every class before it runs any.
        listener.prepare(Listener.EVERY_CLASS);
    }

    public boolean isRunning() {
        return isRunning;
    }

    @Override
    void on(String event, Object[] arguments) {
        switch (event) {
            case "onStart":
                invocations.clear();
                listener.prepare(null);
                break;
            case "onExecutionFinish":
                isRunning = false;
                break;
            case "beforeInvocation":
            case "afterInvocation":
                // Newer versions call an overload with a third argument too.
                if (arguments.length == 2 && Reflect.is(arguments[0], "isConfigurationMethod")) {
                    turn.during(() -> configuration(arguments[1], event.startsWith("before")));
                }
                break;
            case "onTestStart":
                start(arguments[0]);
                break;
            case "onTestSuccess":
            case "onTestFailure":
            case "onTestFailedWithTimeout":
            case "onTestFailedButWithinSuccessPercentage":
            case "onTestSkipped":
                finish(arguments[0], event);
                break;
            default:
        }
    }

    private void configuration(Object result, boolean isStarting) {
        Object method = Reflect.call(result, "getMethod");
        Throwable failure = isStarting ? null : (Throwable) Reflect.call(result, "getThrowable");
        if (failure != null && Reflect.call(result, "getStatus").equals(2)) {
            listener.failClass(classOf(result), failure);
        }
        if (Reflect.is(method, "isBeforeMethodConfiguration")) {
            return;
        }
        boolean isShared = Reflect.is(method, "isBeforeSuiteConfiguration")
                || Reflect.is(method, "isBeforeTestConfiguration")
                || Reflect.is(method, "isBeforeGroupsConfiguration");
        String prepared = Reflect.is(method, "isBeforeClassConfiguration") ? classOf(result) : null;
        listener.prepare(!isStarting ? null : isShared ? Listener.EVERY_CLASS : prepared);
    }

    private void start(Object result) {
        if (!turn.take(Thread.currentThread())) {
            return;
        }
        Object method = Reflect.call(result, "getMethod");
        Object[] parameters = (Object[]) Reflect.call(result, "getParameters");
        String name = classOf(result) + "::" + Reflect.text(method, "getMethodName");
        if (parameters != null && parameters.length > 0 || (Integer) Reflect.call(method, "getInvocationCount") > 1) {
            name += "[" + invocations.merge(name, firstInvocation, (last, first) -> last + 1) + "]";
        }
        listener.begin(ID_PREFIX + name, name, labelOf(parameters));
    }

    private void finish(Object result, String event) {
        // Some versions skip or fail a test without starting it.
        start(result);
        Throwable thrown = (Throwable) Reflect.call(result, "getThrowable");
        try {
            if (event.equals("onTestSkipped")) {
                listener.skip();
            } else if (event.equals("onTestFailure") || event.equals("onTestFailedWithTimeout")) {
                listener.end(thrown == null ? new AssertionError("failed") : thrown);
            } else {
                listener.end(null);
            }
        } finally {
            turn.release();
        }
    }

    private static String classOf(Object result) {
        return ((Class<?>) Reflect.call(Reflect.call(result, "getTestClass"), "getRealClass")).getName();
    }

    /** Only plain values are written out, since any other {@code toString} could run the program. */
    private static String labelOf(Object[] parameters) {
        StringJoiner label = new StringJoiner(", ");
        for (Object value : parameters == null ? new Object[0] : parameters) {
            boolean isPlain = value == null || value.getClass().getName().matches("java\\.(lang|math|time)\\..*");
            label.add(
                    isPlain
                            ? String.valueOf(value)
                            : value instanceof Enum
                                    ? ((Enum<?>) value).name()
                                    : value.getClass().getSimpleName());
        }
        return label.toString();
    }
}
