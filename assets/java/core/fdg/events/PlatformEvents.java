package fdg.events;

import fdg.Listener;
import fdg.Reflect;
import fdg.launch.Step;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Listens to the JUnit Platform, from 1.0 on, and so to Jupiter, Spock and any other engine. */
public final class PlatformEvents extends Callbacks {
    /** The part of an id that numbers an invocation of a parameterized, repeated or dynamic test. */
    private static final Pattern INVOCATION = Pattern.compile(":#(\\d+)\\]|\\[invoc:(\\d+)\\]");

    private static final Pattern DISCOVERY_ERROR =
            Pattern.compile("\\[test:(initializationError\\(|warning\\(junit\\.)");

    private final Listener listener;
    private final Turn turn;
    private final Set<String> begun = ConcurrentHashMap.newKeySet();
    private volatile Object plan;
    private volatile String lastBegun = "";

    public PlatformEvents(Listener listener) {
        this.listener = listener;
        this.turn = new Turn(listener);
    }

    /** Takes {@code TestExecutionListener}. */
    public <T> T as(Class<T> type) {
        return type.cast(implementing(type));
    }

    public boolean isRunning() {
        return plan != null;
    }

    /** Whether a test with this id, or one as good as it, has begun. */
    public boolean hasBegun(String id) {
        return begun.contains(Step.steady(id));
    }

    @Override
    void on(String event, Object[] arguments) {
        switch (event) {
            case "testPlanExecutionStarted":
                plan = arguments[0];
                listener.prepare(null);
                break;
            case "testPlanExecutionFinished":
                plan = null;
                break;
            case "executionSkipped":
                skipped(arguments[0]);
                break;
            case "executionStarted":
                started(arguments[0]);
                break;
            case "executionFinished":
                finished(arguments[0], arguments[1]);
                break;
            default:
        }
    }

    private void skipped(Object node) {
        List<Object> skipped = new ArrayList<>((Collection<?>) Reflect.call(plan, "getDescendants", node));
        skipped.add(node);
        for (Object test : skipped) {
            if (Reflect.is(test, "isTest") || hasSource(test, "MethodSource")) {
                turn.during(() -> {
                    begin(test);
                    listener.skip();
                });
            }
        }
    }

    private void started(Object node) {
        if (Reflect.is(node, "isContainer")) {
            String className = hasSource(node, "ClassSource") ? Reflect.text(source(node), "getClassName") : null;
            turn.during(() -> listener.enterGroup(className));
        } else if (!isDiscoveryError(node) && turn.take(idOf(node))) {
            begin(node);
        }
    }

    private void finished(Object node, Object result) {
        String status = Reflect.call(result, "getStatus").toString();
        Throwable thrown = (Throwable) Reflect.orNull(result, "getThrowable");
        Throwable failure = !status.equals("FAILED") ? null : thrown == null ? new AssertionError("failed") : thrown;
        if (Reflect.is(node, "isContainer")) {
            turn.during(() -> finishGroup(node, status, failure));
        } else if (isDiscoveryError(node)) {
            listener.problem(classOf(node), failure != null ? failure : new Exception(labelOf(node)));
        } else if (turn.isHeldBy(idOf(node))) {
            try {
                end(status, failure);
            } finally {
                turn.release();
            }
        }
    }

    private void finishGroup(Object group, String status, Throwable failure) {
        // Spock's features with data are tests and groups at once. The rows stand for them, if there are any.
        boolean isOwnTest = Reflect.is(group, "isTest") && !lastBegun.startsWith(idOf(group) + "/");
        if (failure != null
                && (parentOf(group) == null || failure.getClass().getName().startsWith("org.junit.platform."))) {
            listener.problem(classOf(group), failure);
        } else if (failure != null || isOwnTest) {
            begin(group);
            end(status, failure);
        }
        listener.leaveGroup();
    }

    private void begin(Object node) {
        lastBegun = idOf(node);
        begun.add(Step.steady(lastBegun));
        listener.root(rootOf(node));
        listener.begin(lastBegun, nameOf(node), labelOf(node));
    }

    private void end(String status, Throwable failure) {
        if (status.equals("ABORTED")) {
            listener.skip();
        } else {
            listener.end(failure);
        }
    }

    private String nameOf(Object node) {
        String id = idOf(node);
        Object method = outermostMethod(node);
        StringBuilder name = new StringBuilder(classOf(node)).append("::");
        if (id.startsWith("[engine:spock]") && id.contains("/[iteration:")) {
            // The feature's own name is only a template for its rows' names.
            return name.append(labelOf(node)).toString();
        } else if (method != null && !isVintage(node)) {
            name.append(Reflect.text(method, "getMethodName"));
        } else {
            name.append(Reflect.is(node, "isTest") ? Reflect.text(node, "getLegacyReportingName") : "(class)");
        }
        for (Matcher number = INVOCATION.matcher(id); number.find(); ) {
            // TestNG's engine counts from 0.
            String count = number.group(1) != null ? number.group(1) : "" + (Long.parseLong(number.group(2)) + 1);
            name.append('[').append(count).append(']');
        }
        return name.toString();
    }

    /** A dynamic test may name any source, so the outermost method is the one that made it. */
    private Object outermostMethod(Object node) {
        Object method = null;
        for (Object at = node; at != null; at = parentOf(at)) {
            method = hasSource(at, "MethodSource") ? source(at) : method;
        }
        return method;
    }

    /** A test that is in no class, such as a Cucumber scenario, gets the name of its group. */
    private String classOf(Object node) {
        Object source = outermostMethod(node);
        for (Object at = node; source == null && at != null; at = parentOf(at)) {
            source = hasSource(at, "ClassSource") ? source(at) : null;
        }
        Object parent = source == null ? parentOf(node) : null;
        return source != null ? Reflect.text(source, "getClassName") : labelOf(parent == null ? node : parent);
    }

    private String rootOf(Object node) {
        Object source = null;
        for (Object at = node; at != null; at = parentOf(at)) {
            source = hasSource(at, "ClassSource") ? source(at) : source;
        }
        return source == null ? classOf(node) : Reflect.text(source, "getClassName");
    }

    private Object parentOf(Object node) {
        return Reflect.orNull(plan, "getParent", node);
    }

    private static String idOf(Object node) {
        return Reflect.text(node, "getUniqueId");
    }

    private static String labelOf(Object node) {
        return Reflect.text(node, "getDisplayName");
    }

    private static Object source(Object node) {
        return Reflect.orNull(node, "getSource");
    }

    private static boolean hasSource(Object node, String kind) {
        Object source = source(node);
        return source != null && source.getClass().getName().endsWith(".descriptor." + kind);
    }

    private static boolean isVintage(Object node) {
        return idOf(node).contains("[engine:junit-vintage]");
    }

    private static boolean isDiscoveryError(Object node) {
        return isVintage(node) && DISCOVERY_ERROR.matcher(idOf(node)).find();
    }
}
