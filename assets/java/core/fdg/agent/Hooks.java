package fdg.agent;

import fdg.Reflect;
import fdg.events.JUnitEvents;
import fdg.events.PlatformEvents;
import fdg.events.TestNgEvents;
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

    private static volatile PlatformEvents platform;
    private static volatile TestNgEvents testNg;
    private static volatile JUnitEvents junit;
    private static volatile boolean isJUnit4;
    /** The notifier or result that the running JUnit 3 or 4 test reports to. */
    private static volatile Object owner;

    private Hooks() {}

    public static void platformRequest(Object builder, Object first, Object second) {
        if (isOutermost(null) && Parallelism.turnOff(builder)) {
            Agent.report(true).serialised();
        }
    }

    public static void platformRun(Object launcher, Object first, Object second) throws ClassNotFoundException {
        if (isOutermost(null) && HEARD.put(launcher, true) == null) {
            platform = platform == null ? new PlatformEvents(Agent.report(true)) : platform;
            Class<?> type = Reflect.classBeside(launcher, "org.junit.platform.launcher.TestExecutionListener");
            Object listeners = Array.newInstance(type, 1);
            Array.set(listeners, 0, platform.as(type));
            Reflect.call(launcher, "registerTestExecutionListeners", listeners);
        }
    }

    public static void testNgRun(Object runner, Object first, Object second) throws ReflectiveOperationException {
        if (isOutermost(null) && HEARD.put(runner, true) == null) {
            testNg = new TestNgEvents(Agent.report(false), 1);
            testNg.listenTo(runner);
        }
    }

    public static void junit4Prepare(Object builder, Object testClass, Object second) {
        if (isOutermost(null) && testClass != null) {
            junit4().preparing(((Class<?>) testClass).getName());
        }
    }

    public static void junit4Group(Object runner, Object notifier, Object second) {
        if (isOutermost(notifier)) {
            junit4().groupStarted(displayName(Reflect.call(runner, "getDescription")));
        }
    }

    public static void junit4Started(Object notifier, Object description, Object second) {
        if (isOutermost(notifier)) {
            owner = notifier;
            junit4().started(displayName(description));
        }
    }

    public static void junit4Failed(Object notifier, Object failure, Object second) {
        if (isOutermost(notifier)) {
            String test = displayName(Reflect.call(failure, "getDescription"));
            junit4().failed(test, (Throwable) Reflect.call(failure, "getException"));
        }
    }

    public static void junit4Assumed(Object notifier, Object failure, Object second) {
        if (isOutermost(notifier)) {
            junit4().assumptionFailed(displayName(Reflect.call(failure, "getDescription")));
        }
    }

    public static void junit4Ignored(Object notifier, Object description, Object second) {
        if (isOutermost(notifier)) {
            junit4().ignored(displayName(description));
        }
    }

    public static void junit4Finished(Object notifier, Object description, Object second) {
        if (isOutermost(notifier)) {
            junit4().finished(displayName(description));
        }
    }

    public static void junit3Started(Object result, Object test, Object second) {
        if (!isJUnit4 && isOutermost(result)) {
            owner = result;
            junit().started(JUnitEvents.displayNameOfJUnit3(test));
        }
    }

    public static void junit3Failed(Object result, Object test, Object thrown) {
        if (!isJUnit4 && isOutermost(result)) {
            junit().failed(JUnitEvents.displayNameOfJUnit3(test), (Throwable) thrown);
        }
    }

    public static void junit3Finished(Object result, Object test, Object second) {
        if (!isJUnit4 && isOutermost(result)) {
            junit().finished(JUnitEvents.displayNameOfJUnit3(test));
        }
    }

    private static boolean isOutermost(Object source) {
        boolean isInTest = Agent.report != null && Agent.report.test != null;
        return (platform == null || !platform.isRunning())
                && (testNg == null || !testNg.isRunning())
                && (!isInTest || source != null && source == owner);
    }

    private static JUnitEvents junit4() {
        isJUnit4 = true;
        return junit();
    }

    private static synchronized JUnitEvents junit() {
        junit = junit == null ? new JUnitEvents(Agent.report(Parallelism.hasSeenThePlatform), "") : junit;
        return junit;
    }

    private static String displayName(Object description) {
        return Reflect.text(description, "getDisplayName");
    }
}
