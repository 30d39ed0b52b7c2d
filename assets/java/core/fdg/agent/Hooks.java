package fdg.agent;

import fdg.Reflect;
import fdg.events.JUnitEvents;
import fdg.events.PlatformEvents;
import fdg.events.TestNgEvents;
import fdg.launch.Request;
import fdg.report.Report;
import java.lang.reflect.Array;
import java.util.Collections;
import java.util.Map;
import java.util.WeakHashMap;

/**
 * How the agent hears of tests that a build runs. fdg makes a few methods of each framework call the method here
 * of the same job, with their receiver and first two arguments; {@code suite/hooks.rs} lists them.
 *
 * <p>Frameworks run inside one another, and tests may run a framework themselves. Only the outermost counts.
 */
public final class Hooks {
    private static final Map<Object, Boolean> HEARD = Collections.synchronizedMap(new WeakHashMap<>());

    /** Stands for all of JUnit 4's notifiers. */
    private static final Object RUN_LISTENERS = new Object();

    private static volatile PlatformEvents platform;
    private static volatile TestNgEvents testNg;
    private static volatile JUnitEvents junit;
    private static volatile boolean isJUnit4;
    /** The notifier or result that the running JUnit 3 or 4 test reports to. */
    private static volatile Object owner;

    private Hooks() {}

    public static void platformParameter(Object builder, Object key, Object value) {
        Requests.parameter(builder, (String) key, (String) value);
    }

    public static void platformRequest(Object builder, Object first, Object second) {
        if (isOutermost(null)) {
            // Finding tests can run their code.
            Agent.report(builder.getClass());
            Requests.building(builder);
        }
    }

    public static void platformRun(Object launcher, Object first, Object second) throws ClassNotFoundException {
        if (!isOutermost(null)) {
            return;
        }
        Report report = Agent.report(launcher.getClass());
        Agent.tell(Requests.platform == null ? Request.NONE : Requests.platform);
        Agent.launch(true);
        if (Requests.wasParallel) {
            report.serialised();
        }
        if (HEARD.put(launcher, true) == null) {
            platform = platform == null ? new PlatformEvents(report) : platform;
            Class<?> type = Reflect.classBeside(launcher, "org.junit.platform.launcher.TestExecutionListener");
            Object listeners = Array.newInstance(type, 1);
            Array.set(listeners, 0, platform.as(type));
            Reflect.call(launcher, "registerTestExecutionListeners", listeners);
        }
    }

    public static void testNgListener(Object runner, Object listener, Object second) {
        Requests.listener(runner, listener);
    }

    public static void testNgRun(Object runner, Object first, Object second) throws ReflectiveOperationException {
        // TestNG's engine for the Platform finds its tests by a run that calls none of them.
        if (isOutermost(null) && !Boolean.getBoolean("testng.mode.dryrun") && HEARD.put(runner, true) == null) {
            testNg = new TestNgEvents(Agent.report(runner.getClass()), null, true);
            testNg.listenTo(runner, suites -> {
                Agent.tell(Requests.ofTestNg(runner, suites));
                Agent.launch(false);
            });
        }
    }

    /** Those that come once tests run are a runner's own. */
    public static void junit4Listener(Object notifier, Object listener, Object second) {
        if (owner == null && Requests.platform == null && testNg == null) {
            Requests.listener(RUN_LISTENERS, listener);
            Agent.tell(Requests.listenersOf(RUN_LISTENERS));
        }
    }

    public static void junit4Prepare(Object builder, Object testClass, Object second) {
        if (isOutermost(null) && testClass != null) {
            int depth = 0;
            for (StackTraceElement frame : new Throwable().getStackTrace()) {
                depth += frame.getMethodName().equals("safeRunnerForClass") ? 1 : 0;
            }
            isJUnit4 = true;
            // The Platform prepares classes while the build is still making its request.
            JUnitEvents events = Requests.platform == null ? junit(builder.getClass()) : events(builder.getClass());
            events.preparing(((Class<?>) testClass).getName(), depth > 1);
        }
    }

    public static void junit4Group(Object runner, Object notifier, Object second) {
        if (isOutermost(notifier)) {
            owner = notifier;
            junit4(notifier).groupStarted(displayName(Reflect.call(runner, "getDescription")));
        }
    }

    public static void junit4Started(Object notifier, Object description, Object second) {
        if (isOutermost(notifier)) {
            owner = notifier;
            junit4(notifier).started(displayName(description));
        }
    }

    public static void junit4Failed(Object notifier, Object failure, Object second) {
        if (isOutermost(notifier)) {
            String test = displayName(Reflect.call(failure, "getDescription"));
            junit4(notifier).failed(test, (Throwable) Reflect.call(failure, "getException"));
        }
    }

    public static void junit4Assumed(Object notifier, Object failure, Object second) {
        if (isOutermost(notifier)) {
            junit4(notifier).assumptionFailed(displayName(Reflect.call(failure, "getDescription")));
        }
    }

    public static void junit4Ignored(Object notifier, Object description, Object second) {
        if (isOutermost(notifier)) {
            junit4(notifier).ignored(displayName(description));
        }
    }

    public static void junit4Finished(Object notifier, Object description, Object second) {
        if (isOutermost(notifier)) {
            junit4(notifier).finished(displayName(description));
        }
    }

    public static void junit3Started(Object result, Object test, Object second) {
        if (!isJUnit4 && isOutermost(result)) {
            owner = result;
            junit(result.getClass()).started(JUnitEvents.displayNameOfJUnit3(test));
        }
    }

    public static void junit3Failed(Object result, Object test, Object thrown) {
        if (!isJUnit4 && isOutermost(result)) {
            junit(result.getClass()).failed(JUnitEvents.displayNameOfJUnit3(test), (Throwable) thrown);
        }
    }

    public static void junit3Finished(Object result, Object test, Object second) {
        if (!isJUnit4 && isOutermost(result)) {
            junit(result.getClass()).finished(JUnitEvents.displayNameOfJUnit3(test));
        }
    }

    private static boolean isOutermost(Object source) {
        boolean isInTest = Agent.report != null && Agent.report.test != null;
        return (platform == null || !platform.isRunning())
                && (testNg == null || !testNg.isRunning())
                && (!isInTest || source != null && source == owner);
    }

    private static JUnitEvents junit4(Object notifier) {
        isJUnit4 = true;
        return junit(notifier.getClass());
    }

    private static JUnitEvents junit(Class<?> besideTheTests) {
        JUnitEvents events = events(besideTheTests);
        Agent.launch(Requests.platform != null);
        return events;
    }

    private static synchronized JUnitEvents events(Class<?> besideTheTests) {
        junit = junit == null ? new JUnitEvents(Agent.report(besideTheTests), "") : junit;
        return junit;
    }

    private static String displayName(Object description) {
        return Reflect.text(description, "getDisplayName");
    }
}
