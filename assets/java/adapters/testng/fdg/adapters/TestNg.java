package fdg.adapters;

import fdg.Listener;
import fdg.events.TestNgEvents;
import fdg.launch.Framework;
import fdg.launch.Request;
import fdg.launch.Selection;
import fdg.launch.Step;
import java.io.ByteArrayInputStream;
import java.lang.reflect.Method;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.testng.IInvokedMethod;
import org.testng.IInvokedMethodListener;
import org.testng.IMethodInstance;
import org.testng.IMethodInterceptor;
import org.testng.ITestContext;
import org.testng.ITestNGMethod;
import org.testng.ITestResult;
import org.testng.SkipException;
import org.testng.TestNG;
import org.testng.annotations.Factory;
import org.testng.annotations.Test;
import org.testng.xml.SuiteXmlParser;
import org.testng.xml.XmlClass;
import org.testng.xml.XmlSuite;
import org.testng.xml.XmlTest;

/** Runs TestNG's tests in the suites that the build gave it, if it gave any. It keeps to what TestNG 6 has. */
public final class TestNg implements Framework {
    /** A build tool's way to pick tests, whose class is not here. */
    private static final String TOOL_S_SELECTOR =
            "(?s)<method-selector>\\s*<selector-class[^>]*\"org\\.(apache\\.maven|gradle)\\..*?</method-selector>";

    @Override
    public boolean run(Class<?> testClass, Selection selection, Listener listener) throws ReflectiveOperationException {
        if (!hasTests(testClass)) {
            return false;
        }
        List<XmlSuite> suites = suitesOf(selection.request);
        boolean isOwnSuite = suites.isEmpty();
        if (isOwnSuite) {
            XmlSuite suite = new XmlSuite();
            suite.setName(testClass.getName());
            XmlTest test = new XmlTest(suite);
            test.setName(testClass.getName());
            test.setXmlClasses(new ArrayList<>(Collections.singleton(new XmlClass(testClass))));
            suites.add(suite);
        }
        TestNgEvents events = new TestNgEvents(listener, testClass.getName(), !isOwnSuite);
        Picker picker = new Picker(selection, events, method -> isOwnSuite || method.getRealClass() == testClass);
        TestNG testNg = prepare(testClass.getClassLoader(), suites, picker);
        // What is made from here on is this class's alone.
        listener.prepare(testClass.getName());
        testNg.run();
        return true;
    }

    @Override
    public boolean finds(Step step) {
        return step.id.startsWith(TestNgEvents.ID_PREFIX) && !step.request.text.isEmpty();
    }

    @Override
    public void run(ClassLoader loader, Selection selection, Listener listener) throws ReflectiveOperationException {
        Picker picker = new Picker(selection, new TestNgEvents(listener, null, true), method -> true);
        prepare(loader, suitesOf(selection.request), picker).run();
    }

    private static boolean hasTests(Class<?> type) {
        for (Method method : type.getMethods()) {
            if (method.isAnnotationPresent(Test.class)
                    || method.isAnnotationPresent(Factory.class)
                    || method.getDeclaringClass().isAnnotationPresent(Test.class)) {
                return true;
            }
        }
        return false;
    }

    private static List<XmlSuite> suitesOf(Request request) {
        List<XmlSuite> suites = new ArrayList<>();
        for (String given : request.all(Request.SUITE)) {
            // Without a DOCTYPE, no version looks for it on the network. The children are listed by themselves.
            String xml = given.replaceFirst("<!DOCTYPE[^>]*>", "")
                    .replaceAll("(?s)<suite-files>.*?</suite-files>", "")
                    .replaceAll(TOOL_S_SELECTOR, "");
            XmlSuite suite = new SuiteXmlParser()
                    .parse(
                            "suite" + suites.size(),
                            new ByteArrayInputStream(xml.getBytes(StandardCharsets.UTF_8)),
                            true);
            suites.add(suite);
        }
        return suites;
    }

    private static TestNG prepare(ClassLoader loader, List<XmlSuite> suites, Picker picker)
            throws ReflectiveOperationException {
        TestNG testNg = new TestNG(false);
        testNg.setVerbose(0);
        testNg.setXmlSuites(suites);
        for (Object given : picker.selection.request.newListeners(loader)) {
            TestNgEvents.add(testNg, given);
        }
        TestNgEvents.add(testNg, picker);
        picker.events.listenTo(testNg, null);
        return testNg;
    }

    /** Leaves the selected methods, with all their rows, and those that TestNG refuses to run them without. */
    private static final class Picker implements IMethodInterceptor, IInvokedMethodListener {
        final Selection selection;
        final TestNgEvents events;
        private final Predicate<ITestNGMethod> isInReach;
        private final Set<String> methodIds = new HashSet<>();

        Picker(Selection selection, TestNgEvents events, Predicate<ITestNGMethod> isInReach) {
            this.selection = selection;
            this.events = events;
            this.isInReach = isInReach;
            selection.ids.forEach(id -> methodIds.add(TestNgEvents.withoutRow(id)));
        }

        @Override
        public List<IMethodInstance> intercept(List<IMethodInstance> all, ITestContext context) {
            Set<IMethodInstance> needed = new HashSet<>();
            for (IMethodInstance one : all) {
                ITestNGMethod method = one.getMethod();
                boolean isSelected = methodIds.contains(events.idOf(method))
                        || selection.allows(method.getRealClass().getName(), method.getMethodName());
                if (isSelected && isInReach.test(method)) {
                    addWithDependencies(one, all, needed);
                }
            }
            List<IMethodInstance> left = new ArrayList<>(all);
            left.retainAll(needed);
            return left;
        }

        private static void addWithDependencies(
                IMethodInstance one, List<IMethodInstance> all, Set<IMethodInstance> needed) {
            if (needed.add(one)) {
                for (IMethodInstance other : all) {
                    if (dependsOn(one.getMethod(), other.getMethod())) {
                        addWithDependencies(other, all, needed);
                    }
                }
            }
        }

        private static boolean dependsOn(ITestNGMethod method, ITestNGMethod other) {
            String name = "." + other.getMethodName();
            String declared = other.getConstructorOrMethod().getDeclaringClass().getName() + name;
            for (String wanted : method.getMethodsDependedUpon()) {
                if (declared.matches(wanted.replace("$", "\\$"))
                        || wanted.equals(other.getRealClass().getName() + name)
                        || wanted.endsWith(name) && other.getRealClass() == method.getRealClass()) {
                    return true;
                }
            }
            return Arrays.stream(method.getGroupsDependedUpon())
                    .anyMatch(wanted -> Arrays.stream(other.getGroups()).anyMatch(group -> group.matches(wanted)));
        }

        @Override
        public void beforeInvocation(IInvokedMethod method, ITestResult result) {
            if (selection.isOver() && method.isTestMethod()) {
                throw new SkipException("the test that fdg wanted has run");
            }
        }

        @Override
        public void afterInvocation(IInvokedMethod method, ITestResult result) {}
    }
}
