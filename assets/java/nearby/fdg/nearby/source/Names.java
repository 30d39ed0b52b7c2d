package fdg.nearby.source;

import fdg.nearby.reflect.Access;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import javax.lang.model.SourceVersion;

/** The names of classes and variables in one test file. */
final class Names {
    final Set<String> imports = new TreeSet<>();

    private final String packageName;
    /** By simple name: the top-level class that has it here. */
    private final Map<String, String> taken = new HashMap<>();

    private final Set<String> variables = new HashSet<>();

    Names(String packageName) {
        this.packageName = packageName;
        taken.put("Test", "org.junit.Test");
        imports.add("org.junit.Test");
    }

    String of(Class<?> type) {
        if (type.isArray()) {
            return of(type.getComponentType()) + "[]";
        } else if (type.isPrimitive()) {
            return type.getName();
        } else if (type.getEnclosingClass() != null) {
            return of(type.getEnclosingClass()) + '.' + type.getSimpleName();
        }
        if (!taken.computeIfAbsent(type.getSimpleName(), name -> type.getName()).equals(type.getName())) {
            return type.getName();
        }
        String home = Access.packageOf(type);
        if (!home.equals(packageName) && !home.equals("java.lang")) {
            imports.add(type.getName());
        }
        return type.getSimpleName();
    }

    /** The last word of the type's name: {@code formatter} for a HelpFormatter. */
    String variable(Class<?> type) {
        String name = type.getSimpleName().replace("[]", "s");
        String word = name.replaceFirst("^.*(?=[A-Z][a-z])", "").toLowerCase(Locale.ROOT);
        String stem = type == String.class ? "text" : SourceVersion.isName(word) ? word : "value";
        String variable = stem;
        for (int number = 2; !variables.add(variable); number++) {
            variable = stem + number;
        }
        return variable;
    }
}
