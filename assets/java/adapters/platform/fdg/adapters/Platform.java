package fdg.adapters;

import fdg.Listener;
import fdg.events.PlatformEvents;
import fdg.launch.Framework;
import fdg.launch.Selection;
import fdg.launch.Step;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.platform.engine.DiscoverySelector;
import org.junit.platform.engine.FilterResult;
import org.junit.platform.engine.TestDescriptor;
import org.junit.platform.engine.TestSource;
import org.junit.platform.engine.discovery.DiscoverySelectors;
import org.junit.platform.engine.support.descriptor.MethodSource;
import org.junit.platform.launcher.Launcher;
import org.junit.platform.launcher.LauncherDiscoveryRequest;
import org.junit.platform.launcher.PostDiscoveryFilter;
import org.junit.platform.launcher.TestExecutionListener;
import org.junit.platform.launcher.core.LauncherDiscoveryRequestBuilder;
import org.junit.platform.launcher.core.LauncherFactory;

/** Runs whatever the project's JUnit Platform engines find. It keeps to what Platform 1.0 has. */
public final class Platform implements Framework {
    private static final String SEGMENT = "/[";

    private Launcher launcher;

    @Override
    public boolean run(Class<?> testClass, Selection selection, Listener listener) {
        execute(
                Collections.singletonList(DiscoverySelectors.selectClass(testClass)),
                test -> FilterResult.includedIf(isSelected(testClass, test, selection)),
                selection,
                new PlatformEvents(listener));
        return false;
    }

    @Override
    public boolean finds(Step step) {
        return step.id.startsWith("[engine:");
    }

    @Override
    public void run(ClassLoader loader, Selection selection, Listener listener) {
        PlatformEvents events = new PlatformEvents(listener);
        runIds(selection.ids, selection, events);
        // An engine that cannot pick one invocation by its id may still pick the method, or the class.
        String last = selection.ids.get(selection.ids.size() - 1);
        for (String id = parentOf(steadyStart(last));
                id.contains(SEGMENT) && !selection.isOver() && !events.hasBegun(last);
                id = parentOf(id)) {
            runIds(Collections.singletonList(id), selection, events);
        }
    }

    private void runIds(List<String> ids, Selection selection, PlatformEvents events) {
        Set<String> starts = new LinkedHashSet<>();
        ids.forEach(id -> starts.add(steadyStart(id)));
        List<DiscoverySelector> selectors = new ArrayList<>();
        starts.forEach(id -> selectors.add(DiscoverySelectors.selectUniqueId(id)));
        Set<String> above = new LinkedHashSet<>();
        for (String id : selection.ids) {
            for (String at = id; at.contains(SEGMENT); at = parentOf(at)) {
                above.add(Step.steady(at));
            }
        }
        execute(selectors, test -> FilterResult.includedIf(isOnTheWay(test, selection, above)), selection, events);
    }

    /** Whether it leads to a selected test, or lies in a selected group. */
    private static boolean isOnTheWay(TestDescriptor test, Selection selection, Set<String> above) {
        String id = test.getUniqueId().toString();
        boolean isOnTheWay = !test.getChildren().isEmpty() || above.contains(Step.steady(id));
        for (; !isOnTheWay && id.contains(SEGMENT); id = parentOf(id)) {
            isOnTheWay = selection.hasId(id);
        }
        return isOnTheWay;
    }

    /** As much of an id as will be the same in this JVM. */
    private static String steadyStart(String id) {
        String start = id;
        while (start.contains(SEGMENT) && !Step.steady(start).equals(start)) {
            start = parentOf(start);
        }
        return start;
    }

    private static String parentOf(String id) {
        return id.substring(0, Math.max(0, id.lastIndexOf(SEGMENT)));
    }

    private static boolean isSelected(Class<?> testClass, TestDescriptor test, Selection selection) {
        TestSource source = test.getSource().orElse(null);
        String method =
                source instanceof MethodSource ? ((MethodSource) source).getMethodName() : test.getDisplayName();
        return !test.getChildren().isEmpty() || selection.allows(testClass.getName(), method);
    }

    private void execute(
            List<DiscoverySelector> selectors, PostDiscoveryFilter filter, Selection selection, PlatformEvents events) {
        Map<String, String> parameters = selection.request.parameters();
        if (!selection.ids.isEmpty()) {
            // They are in the order that they ran in, which a random one would not give again.
            parameters.put("junit.jupiter.testmethod.order.default", " ");
            parameters.put("junit.jupiter.testclass.order.default", " ");
        }
        LauncherDiscoveryRequest request = LauncherDiscoveryRequestBuilder.request()
                .selectors(selectors)
                .filters(filter)
                .configurationParameters(parameters)
                // Probes are shared by all threads, so tests that overlap could not be told apart.
                .configurationParameter("junit.jupiter.execution.parallel.enabled", "false")
                .configurationParameter("junit.vintage.execution.parallel.enabled", "false")
                .build();
        if (launcher == null) {
            launcher = LauncherFactory.create();
        }
        launcher.execute(request, events.as(TestExecutionListener.class));
    }
}
