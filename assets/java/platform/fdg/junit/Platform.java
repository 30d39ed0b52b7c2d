package fdg.junit;

import fdg.Framework;
import fdg.Listener;
import fdg.Selection;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.platform.engine.DiscoverySelector;
import org.junit.platform.engine.FilterResult;
import org.junit.platform.engine.TestDescriptor;
import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.engine.TestSource;
import org.junit.platform.engine.discovery.DiscoverySelectors;
import org.junit.platform.engine.support.descriptor.ClassSource;
import org.junit.platform.engine.support.descriptor.MethodSource;
import org.junit.platform.launcher.Launcher;
import org.junit.platform.launcher.LauncherDiscoveryRequest;
import org.junit.platform.launcher.PostDiscoveryFilter;
import org.junit.platform.launcher.TagFilter;
import org.junit.platform.launcher.TestExecutionListener;
import org.junit.platform.launcher.TestIdentifier;
import org.junit.platform.launcher.TestPlan;
import org.junit.platform.launcher.core.LauncherDiscoveryRequestBuilder;
import org.junit.platform.launcher.core.LauncherFactory;

/** Runs whatever the project's JUnit Platform engines find. It keeps to what Platform 1.0 has. */
public final class Platform implements Framework {
    /** The part of an id that numbers an invocation of a parameterized, repeated or dynamic test. */
    private static final Pattern INVOCATION = Pattern.compile(":#(\\d+)\\]");

    /** How many invocations are asked for at first, after one that ended its JVM. Each costs a search. */
    private static final int FIRST_WINDOW = 16;

    private Launcher launcher;

    @Override
    public boolean run(Class<?> testClass, Selection selection, Listener listener) {
        if (launcher == null) {
            launcher = LauncherFactory.create();
        }
        String last = selection.begun.isEmpty() ? "" : selection.begun.get(selection.begun.size() - 1);
        for (int window = FIRST_WINDOW; INVOCATION.matcher(last).find(); window *= 2) {
            Events events = new Events(testClass, listener);
            launcher.execute(request(invocationsAfter(last, window), selection, test -> FilterResult.included(null)), events);
            last = events.lastTest;
        }
        List<DiscoverySelector> whole = Collections.singletonList(DiscoverySelectors.selectClass(testClass));
        PostDiscoveryFilter selected = test -> FilterResult.includedIf(isSelected(test, selection));
        launcher.execute(request(whole, selection, selected), new Events(testClass, listener));
        return false;
    }

    /** Invocations do not exist until their test runs, so no filter can skip some. Asking by number can. */
    private static List<DiscoverySelector> invocationsAfter(String last, int window) {
        List<DiscoverySelector> selectors = new ArrayList<>();
        for (Matcher number = INVOCATION.matcher(last); number.find(); ) {
            for (int step = 1; step <= window; step++) {
                String id = last.substring(0, number.start(1)) + (Integer.parseInt(number.group(1)) + step) + "]";
                selectors.add(DiscoverySelectors.selectUniqueId(id));
            }
        }
        return selectors;
    }

    private static boolean isSelected(TestDescriptor test, Selection selection) {
        if (!test.getChildren().isEmpty()) {
            return true;
        }
        String id = test.getUniqueId().toString();
        TestSource source = test.getSource().orElse(null);
        String method = source instanceof MethodSource ? ((MethodSource) source).getMethodName() : test.getDisplayName();
        return selection.allows(id, method) && selection.begun.stream().noneMatch(begun -> begun.startsWith(id + "/"));
    }

    private static LauncherDiscoveryRequest request(
            List<DiscoverySelector> selectors, Selection selection, PostDiscoveryFilter filter) {
        LauncherDiscoveryRequestBuilder request = LauncherDiscoveryRequestBuilder.request()
                .selectors(selectors)
                .filters(filter)
                // Probes are shared by all threads, so tests that overlap could not be told apart.
                .configurationParameter("junit.jupiter.execution.parallel.enabled", "false")
                .configurationParameter("junit.vintage.execution.parallel.enabled", "false");
        if (!selection.includedGroups.isEmpty()) {
            request.filters(TagFilter.includeTags(selection.includedGroups));
        }
        if (!selection.excludedGroups.isEmpty()) {
            request.filters(TagFilter.excludeTags(selection.excludedGroups));
        }
        return request.build();
    }

    private static final class Events implements TestExecutionListener {
        private final Class<?> testClass;
        private final Listener listener;
        private TestPlan plan;
        private String lastTest = "";

        Events(Class<?> testClass, Listener listener) {
            this.testClass = testClass;
            this.listener = listener;
        }

        @Override
        public void testPlanExecutionStarted(TestPlan started) {
            plan = started;
        }

        @Override
        public void executionSkipped(TestIdentifier node, String reason) {
            List<TestIdentifier> skipped = new ArrayList<>(plan.getDescendants(node));
            skipped.add(node);
            for (TestIdentifier test : skipped) {
                if (test.isTest() || test.getSource().orElse(null) instanceof MethodSource) {
                    listener.begin(test.getUniqueId(), nameOf(test));
                    listener.skip();
                }
            }
        }

        @Override
        public void executionStarted(TestIdentifier node) {
            if (!node.isTest()) {
                listener.enterGroup();
            } else if (!isDiscoveryError(node)) {
                lastTest = node.getUniqueId();
                listener.begin(node.getUniqueId(), nameOf(node));
            }
        }

        @Override
        public void executionFinished(TestIdentifier node, TestExecutionResult result) {
            boolean failed = result.getStatus() == TestExecutionResult.Status.FAILED;
            Throwable failure = failed ? result.getThrowable().orElseGet(() -> new AssertionError("failed")) : null;
            if (!node.isTest()) {
                if (failed) {
                    failGroup(node, failure);
                }
                listener.leaveGroup();
            } else if (isDiscoveryError(node)) {
                listener.problem(testClass.getName(), failed ? failure : new Exception(node.getDisplayName()));
            } else if (result.getStatus() == TestExecutionResult.Status.ABORTED) {
                listener.skip();
            } else {
                listener.end(failure);
            }
        }

        private void failGroup(TestIdentifier group, Throwable failure) {
            if (!group.getParentId().isPresent() || failure.getClass().getName().startsWith("org.junit.platform.")) {
                listener.problem(testClass.getName(), failure);
            } else {
                listener.begin(group.getUniqueId(), nameOf(group));
                listener.end(failure);
            }
        }

        private static boolean isVintage(TestIdentifier node) {
            return node.getUniqueId().contains("[engine:junit-vintage]");
        }

        private static boolean isDiscoveryError(TestIdentifier node) {
            return isVintage(node) && node.getUniqueId().matches(".*\\[test:(initializationError\\(|warning\\(junit\\.).*");
        }

        private String nameOf(TestIdentifier node) {
            String className = null;
            String method = null;
            // A dynamic test may name any source, so the outermost method is the one that made it.
            for (Optional<TestIdentifier> at = Optional.of(node); at.isPresent(); at = plan.getParent(at.get())) {
                TestSource source = at.get().getSource().orElse(null);
                if (source instanceof MethodSource) {
                    className = ((MethodSource) source).getClassName();
                    method = ((MethodSource) source).getMethodName();
                } else if (source instanceof ClassSource && className == null) {
                    className = ((ClassSource) source).getClassName();
                }
            }
            if (method == null || isVintage(node)) {
                method = node.isTest() ? node.getLegacyReportingName() : "(class)";
            }
            StringBuilder name = new StringBuilder(className == null ? testClass.getName() : className);
            name.append("::").append(method);
            for (Matcher number = INVOCATION.matcher(node.getUniqueId()); number.find(); ) {
                name.append('[').append(number.group(1)).append(']');
            }
            return name.toString();
        }
    }
}
