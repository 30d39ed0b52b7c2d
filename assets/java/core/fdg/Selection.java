package fdg;

import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/** Which of a class's tests to run. */
public final class Selection {
    /** JUnit 5 tag expressions, or JUnit 4 categories. */
    public final List<String> includedGroups;

    public final List<String> excludedGroups;

    /** The ids of the tests that began in an earlier JVM, in order. The last one ended that JVM. */
    public final List<String> begun;

    private final Set<String> begunIds;
    private final Pattern methods;

    Selection(Pattern methods, List<String> includedGroups, List<String> excludedGroups, List<String> begun) {
        this.methods = methods;
        this.includedGroups = includedGroups;
        this.excludedGroups = excludedGroups;
        this.begun = begun;
        this.begunIds = new HashSet<>(begun);
    }

    static String withoutInvocation(String method) {
        int bracket = method.indexOf('[');
        return bracket > 0 ? method.substring(0, bracket) : method;
    }

    /** JUnit 3 and 4 call a test {@code method(pkg.Class)}; some runners say less. */
    public static String nameOf(String displayName, Class<?> testClass) {
        int open = displayName.lastIndexOf('(');
        if (open < 0 || !displayName.endsWith(")")) {
            return testClass.getName() + "::" + displayName;
        }
        return displayName.substring(open + 1, displayName.length() - 1) + "::" + displayName.substring(0, open);
    }

    public boolean allows(String id, String method) {
        return !begunIds.contains(id) && methods.matcher(withoutInvocation(method)).matches();
    }

    /** For JUnit 3 and 4, where a group is a category. */
    public boolean allowsDisplayName(String displayName, Class<?> testClass) {
        String[] parts = nameOf(displayName, testClass).split("::", 2);
        if (!allows(displayName, parts[1])) {
            return false;
        }
        if (includedGroups.isEmpty() && excludedGroups.isEmpty()) {
            return true;
        }
        Set<String> categories = categories(parts[0], withoutInvocation(parts[1]), testClass.getClassLoader());
        return (includedGroups.isEmpty() || includedGroups.stream().anyMatch(categories::contains))
                && excludedGroups.stream().noneMatch(categories::contains);
    }

    private static Set<String> categories(String className, String method, ClassLoader loader) {
        Set<String> names = new HashSet<>();
        try {
            Class<?> type = Class.forName(className, false, loader);
            List<Annotation> annotations = new ArrayList<>(Arrays.asList(type.getAnnotations()));
            for (Method candidate : type.getMethods()) {
                if (candidate.getName().equals(method)) {
                    annotations.addAll(Arrays.asList(candidate.getAnnotations()));
                }
            }
            for (Annotation annotation : annotations) {
                Class<?> kind = annotation.annotationType();
                if (kind.getName().equals("org.junit.experimental.categories.Category")) {
                    for (Class<?> category : (Class<?>[]) kind.getMethod("value").invoke(annotation)) {
                        addWithSupertypes(category, names);
                    }
                }
            }
        } catch (ReflectiveOperationException notNamedForAClass) {
            // Then it is in no category.
        }
        return names;
    }

    private static void addWithSupertypes(Class<?> type, Set<String> names) {
        if (type != null && names.add(type.getName())) {
            addWithSupertypes(type.getSuperclass(), names);
            for (Class<?> parent : type.getInterfaces()) {
                addWithSupertypes(parent, names);
            }
        }
    }
}
