package fdg.adapters;

import fdg.Listener;
import fdg.events.TestNgEvents;
import fdg.launch.Framework;
import fdg.launch.Selection;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.testng.TestNG;
import org.testng.annotations.Test;
import org.testng.xml.XmlClass;
import org.testng.xml.XmlInclude;
import org.testng.xml.XmlSuite;
import org.testng.xml.XmlTest;

/** Runs TestNG classes. It keeps to what TestNG 6 has. */
public final class TestNg implements Framework {
    private static final Pattern INVOCATION = Pattern.compile("\\[(\\d+)\\]$");

    @Override
    public boolean run(Class<?> testClass, Selection selection, Listener listener) throws ReflectiveOperationException {
        List<Method> tests = new ArrayList<>(Arrays.asList(testClass.getMethods()));
        tests.removeIf(method -> annotationOf(method) == null);
        Matcher invocation = INVOCATION.matcher(selection.id == null ? "" : selection.id);
        int number = invocation.find() ? Integer.parseInt(invocation.group(1)) : 0;
        List<XmlInclude> includes = new ArrayList<>();
        Set<Method> needed = new LinkedHashSet<>();
        tests.stream()
                .filter(test -> selection.allows(test.getName()))
                .forEach(test -> addWithDependencies(test, tests, needed));
        for (Method test : needed) {
            boolean isOneRow = number > 0
                    && selection.allows(test.getName())
                    && !annotationOf(test).dataProvider().isEmpty();
            List<Integer> rows = isOneRow ? Collections.singletonList(number - 1) : Collections.emptyList();
            includes.add(new XmlInclude(test.getName(), new ArrayList<>(rows), includes.size()));
        }
        if (includes.isEmpty()) {
            return false;
        }
        XmlClass xmlClass = new XmlClass(testClass);
        xmlClass.setIncludedMethods(includes);
        XmlSuite suite = new XmlSuite();
        suite.setName(testClass.getName());
        XmlTest test = new XmlTest(suite);
        test.setName(testClass.getName());
        test.setXmlClasses(new ArrayList<>(Collections.singleton(xmlClass)));

        TestNG testNg = new TestNG(false);
        testNg.setVerbose(0);
        testNg.setXmlSuites(new ArrayList<>(Collections.singleton(suite)));
        new TestNgEvents(listener, Math.max(number, 1)).listenTo(testNg);
        // What is made from here on is this class's alone.
        listener.prepare(testClass.getName());
        testNg.run();
        return true;
    }

    private static Test annotationOf(Method method) {
        Test own = method.getAnnotation(Test.class);
        return own != null ? own : method.getDeclaringClass().getAnnotation(Test.class);
    }

    /** TestNG refuses to run a test without those that it depends on. */
    private static void addWithDependencies(Method test, List<Method> tests, Set<Method> needed) {
        if (!needed.add(test)) {
            return;
        }
        Test annotation = annotationOf(test);
        for (Method other : tests) {
            if (Arrays.asList(annotation.dependsOnMethods()).contains(other.getName())
                    || !Collections.disjoint(
                            Arrays.asList(annotation.dependsOnGroups()),
                            Arrays.asList(annotationOf(other).groups()))) {
                addWithDependencies(other, tests, needed);
            }
        }
    }
}
