package fdg.adapters;

import fdg.Listener;
import fdg.events.PlatformEvents;
import fdg.launch.Framework;
import fdg.launch.Selection;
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
    private Launcher launcher;

    @Override
    public boolean run(Class<?> testClass, Selection selection, Listener listener) {
        if (launcher == null) {
            launcher = LauncherFactory.create();
        }
        PlatformEvents events = new PlatformEvents(listener);
        TestExecutionListener callbacks = events.as(TestExecutionListener.class);
        // An engine that cannot pick one invocation by its id may still pick the method.
        String id = selection.id == null ? "" : selection.id;
        for (; id.startsWith("[engine:") && id.split("/\\[").length > 2; id = id.substring(0, id.lastIndexOf("/["))) {
            launcher.execute(
                    request(DiscoverySelectors.selectUniqueId(id), test -> FilterResult.included(null)), callbacks);
            if (events.hasSeenATest()) {
                return true;
            }
        }
        PostDiscoveryFilter selected = test -> FilterResult.includedIf(isSelected(test, selection));
        launcher.execute(request(DiscoverySelectors.selectClass(testClass), selected), callbacks);
        return false;
    }

    private static boolean isSelected(TestDescriptor test, Selection selection) {
        TestSource source = test.getSource().orElse(null);
        String method =
                source instanceof MethodSource ? ((MethodSource) source).getMethodName() : test.getDisplayName();
        return !test.getChildren().isEmpty() || selection.allows(method);
    }

    private static LauncherDiscoveryRequest request(DiscoverySelector selector, PostDiscoveryFilter filter) {
        return LauncherDiscoveryRequestBuilder.request()
                .selectors(selector)
                .filters(filter)
                // Probes are shared by all threads, so tests that overlap could not be told apart.
                .configurationParameter("junit.jupiter.execution.parallel.enabled", "false")
                .configurationParameter("junit.vintage.execution.parallel.enabled", "false")
                .build();
    }
}
