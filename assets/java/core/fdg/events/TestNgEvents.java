package fdg.events;

import fdg.Listener;
import fdg.Reflect;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.function.Consumer;

/** Listens to TestNG, from 6 on. It has no ids, so one is made of all that tells its tests apart. */
public final class TestNgEvents extends Callbacks {
    public static final String ID_PREFIX = "testng:";

    private final Listener listener;
    private final Turn turn;
    /** How often each name and each method's id has begun. */
    private final Map<String, Integer> invocations = new HashMap<>();

    private final String root;
    private Consumer<List<?>> beforeSuites;
    private volatile boolean isRunning;
    /** Whether the suites are the build's, and will be the same for a test that runs again. */
    private boolean hasSuites;

    /** The root is the one class that TestNG was asked to run, or null. */
    public TestNgEvents(Listener listener, String root, boolean hasSuites) {
        this.hasSuites = hasSuites;
        this.listener = listener;
        this.turn = new Turn(listener);
        this.root = root;
    }

    /** Takes a {@code TestNG} that is about to run, and maybe what gets its {@code XmlSuite}s once they are read. */
    public void listenTo(Object testNg, Consumer<List<?>> suitesOrNull) throws ReflectiveOperationException {
        List<Class<?>> kinds = new ArrayList<>();
        for (String kind : new String[] {"ITestListener", "IInvokedMethodListener", "IExecutionListener"}) {
            kinds.add(Reflect.classBeside(testNg, "org.testng." + kind));
        }
        beforeSuites = suitesOrNull == null ? suites -> {} : suitesOrNull;
        try {
            kinds.add(Reflect.classBeside(testNg, "org.testng.IAlterSuiteListener"));
        } catch (ClassNotFoundException inOlderVersions) {
            hasSuites = false;
            beforeSuites.accept(Collections.emptyList());
        }
        add(testNg, implementing(kinds.toArray(new Class<?>[0])));
        isRunning = true;
        // TestNG makes an instance of every class before it runs any.
        listener.prepare(Listener.EVERY_CLASS);
    }

    public static void add(Object testNg, Object listener) throws ReflectiveOperationException {
        // The other overloads each take it as one kind of listener only.
        Method add;
        try {
            add = testNg.getClass().getMethod("addListener", Reflect.classBeside(testNg, "org.testng.ITestNGListener"));
        } catch (NoSuchMethodException inOlderVersions) {
            add = testNg.getClass().getMethod("addListener", Object.class);
        }
        add.invoke(testNg, listener);
    }

    /** Takes an {@code ITestNGMethod}. A row's id has its number after this. */
    public String idOf(Object method) {
        Object xmlTest = hasSuites ? Reflect.call(method, "getXmlTest") : null;
        String test = xmlTest == null ? "" : Reflect.text(xmlTest, "getName");
        Method declared = (Method) Reflect.call(Reflect.call(method, "getConstructorOrMethod"), "getMethod");
        StringJoiner parameters = new StringJoiner(",", "(", ")");
        for (Class<?> type : declared.getParameterTypes()) {
            parameters.add(type.getName());
        }
        String className = ((Class<?>) Reflect.call(method, "getRealClass")).getName();
        return ID_PREFIX + test + "/" + className + "/" + instanceOf(method) + "/" + declared.getName() + parameters;
    }

    public static String withoutRow(String id) {
        return id.substring(0, id.lastIndexOf(')') + 1);
    }

    /** Which of the instances that a {@code @Factory} made it is for. They run in no fixed order. */
    private static int instanceOf(Object method) {
        Object own;
        Object[] all;
        try {
            own = Reflect.call(method, "getInstance");
            all = (Object[]) Reflect.call(Reflect.call(method, "getTestClass"), "getInstances", true);
        } catch (IllegalStateException forATestOfJUnit) {
            return 0;
        }
        for (int index = 0; all != null && index < all.length; index++) {
            boolean isWrapped = all[index].getClass().getName().equals("org.testng.internal.ParameterInfo");
            if (own == (isWrapped ? Reflect.call(all[index], "getInstance") : all[index])) {
                return index;
            }
        }
        return 0;
    }

    public boolean isRunning() {
        return isRunning;
    }

    @Override
    void on(String event, Object[] arguments) {
        switch (event) {
            case "alter":
                beforeSuites.accept((List<?>) arguments[0]);
                break;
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
            listener.root(root == null ? classOf(result) : root);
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
        String id = idOf(method);
        if (parameters != null && parameters.length > 0 || (Integer) Reflect.call(method, "getInvocationCount") > 1) {
            name += "[" + invocations.merge(name, 1, Integer::sum) + "]";
            id += invocations.merge(id, 1, Integer::sum);
        }
        listener.root(root == null ? classOf(result) : root);
        listener.begin(id, name, labelOf(parameters));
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
